# An API, workers and Redis: docker compose -f docker/compose.cluster.yaml up --build --scale worker=4
# On several machines, the volume `data` must be one shared file system.
name: anisomesh-cluster

x-anisomesh: &anisomesh
  build: ..
  volumes:
    - data:/data
  depends_on:
    redis:
      condition: service_healthy
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped
  # Longer than ANISOMESH_DRAIN_SECONDS.
  stop_grace_period: 30s

services:
  api:
    <<: *anisomesh
    # Each process sets its own limit from its container's.
    mem_limit: ${API_MEMORY:-2g}
    ports:
      # Set ANISOMESH_API_KEYS before you publish this beyond loopback.
      - '127.0.0.1:8080:8080'
    environment:
      ANISOMESH_REDIS_URL: redis://redis:6379
      ANISOMESH_API_KEYS: ${ANISOMESH_API_KEYS:-}

  worker:
    <<: *anisomesh
    command: [worker]
    mem_limit: ${WORKER_MEMORY:-4g}
    environment:
      ANISOMESH_REDIS_URL: redis://redis:6379
      ANISOMESH_WORKERS: '1'
    deploy:
      replicas: 2

  redis:
    image: redis:7-alpine
    # It holds only ids, and is filled again from the job store, so it needs no disk.
    command: [redis-server, --save, '', --maxmemory, 128mb, --maxmemory-policy, noeviction]
    mem_limit: 256m
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
    restart: unless-stopped

volumes:
  data:
