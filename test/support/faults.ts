// Faults for the service to meet: a full disk, a Redis behind an address that moves, and clients that stall.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, statfsSync, writeFileSync } from 'node:fs';
import { get, request as httpRequest } from 'node:http';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { startServer } from './server.js';

/** A mount in a namespace of the server's own needs no root, and goes when the server does. */
const onSmallDisk = (megabytes) => [
  ...'unshare --map-root-user --mount sh -c'.split(' '),
  `mount -t tmpfs -o size=${megabytes}m tmpfs "$ANISOMESH_DATA_DIR" && exec "$0" "$@"`,
];

export function canMountSmallDisk() {
  const [program, ...args] = onSmallDisk(1);
  const env = { ...process.env, ANISOMESH_DATA_DIR: import.meta.dirname };
  if (spawnSync(program, [...args, 'true'], { env }).status === 0) return true;
  process.stderr.write('Skipping the tests of a full disk, which need Linux with user namespaces.\n');
  return false;
}

/** A server whose data directory is a disk of so many MiB. `fill` leaves only `room` bytes of it. */
export async function startOnSmallDisk(megabytes, env = {}) {
  const server = await startServer(env, onSmallDisk(megabytes));
  const disk = `/proc/${server.pid}/root${server.dataDir}`;
  let fillers = 0;
  function fill(room = 0) {
    const { bavail, bsize } = statfsSync(disk);
    try {
      writeFileSync(
        join(disk, `filler-${fillers++}`),
        Buffer.alloc(room ? bavail * bsize - room : megabytes * 2 ** 20),
      );
    } catch (error) {
      if (error.code !== 'ENOSPC') throw error;
    }
  }
  function clear() {
    while (fillers > 0) rmSync(join(disk, `filler-${--fillers}`));
  }
  return { ...server, fill, clear };
}

/** A loopback address for a Redis, as a failover's DNS name is: connections stay where they were first led. */
export async function startRelay(port) {
  const sockets = new Set<import('node:net').Socket>();
  const relay = createServer((client) => {
    const pair = [client, connect(port, '127.0.0.1')];
    for (const [from, to] of [pair, pair.toReversed()]) {
      sockets.add(from.on('error', () => to.destroy()).on('close', () => to.destroy()));
      from.pipe(to);
    }
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `redis://127.0.0.1:${(relay.address() as { port: number }).port}`,
    leadTo: (next) => void (port = next),
    /** The connections that are open stay so, but pass nothing more. */
    silence: () => sockets.forEach((socket) => socket.unpipe()),
    close: () => (sockets.forEach((socket) => socket.destroy()), relay.close()),
  };
}

/** Resolves to a response of which nothing is read. */
export async function pausedDownload(url, headers = {}) {
  const [response] = await once(get(url, { headers, agent: false }), 'response');
  return response.on('error', () => undefined);
}

/** Resolves to a request that the server has begun on, and whose body has not ended. */
export async function stalledUpload(url, headers = {}) {
  const all = { ...headers, 'content-type': 'application/json', expect: '100-continue' };
  const upload = httpRequest(url, { method: 'POST', headers: all, agent: false }).on('error', () => undefined);
  await once(upload, 'continue');
  upload.write('{');
  return upload;
}
