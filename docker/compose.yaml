# One node: docker compose -f docker/compose.yaml up --build
name: anisomesh

services:
  anisomesh:
    build: ..
    image: anisomesh
    ports:
      # Set ANISOMESH_API_KEYS before you publish this beyond loopback.
      - '127.0.0.1:8080:8080'
    environment:
      ANISOMESH_API_KEYS: ${ANISOMESH_API_KEYS:-}
    volumes:
      - data:/data
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    # Longer than ANISOMESH_DRAIN_SECONDS.
    stop_grace_period: 30s

volumes:
  data:
