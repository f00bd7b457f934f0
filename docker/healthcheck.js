// The image has no curl. This cannot know which command its container runs, so it asks the port of each.
const { ANISOMESH_HOST: host, ANISOMESH_PORT, ANISOMESH_WORKER_PORT, PORT } = process.env;
const ports = [ANISOMESH_PORT || PORT || 8080, ANISOMESH_WORKER_PORT].filter(Boolean);
const address = !host || host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host.includes(':') ? `[${host}]` : host;

async function ask(port) {
  const response = await fetch(`http://${address}:${port}/healthz`);
  if (!response.ok) throw new Error(`Port ${port} answered ${response.status}.`);
}

await Promise.any(ports.map(ask));
