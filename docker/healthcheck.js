// The image has no curl. A server and a worker both answer on ANISOMESH_PORT there.
const { ok } = await fetch(`http://127.0.0.1:${process.env.ANISOMESH_PORT}/healthz`);
process.exit(ok ? 0 : 1);
