// Some libraries only start asynchronously, while reading and writing here are synchronous. Such a library runs on a
// thread of its own, for which the caller waits. That also contains its crashes, and frees its memory when it ends.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker, workerData } from 'node:worker_threads';
import { threadEntry } from '../../package.js';

/** A waiting thread cannot see the other die or loop. No sound file takes a library this long. */
const PATIENCE_MS = 120_000;
const WAIT_MS = 500;
/** A thread is kept for this long, for the next file of the same request. */
const IDLE_MS = 1000;

interface Line {
  port: MessagePort;
  /** Set to 1 when an answer has been posted. */
  answered: Int32Array;
}

type Reply<Answer> = { answer: Answer } | { failure: string };

export class LibraryThread<Request, Answer> {
  private running?: Line & { worker: Worker; idle: NodeJS.Timeout };
  private readonly entry: `${string}-thread`;

  constructor(entry: `${string}-thread`) {
    this.entry = entry;
  }

  call(request: Request): Reply<Answer> {
    const { port, answered, idle } = (this.running ??= this.start());
    Atomics.store(answered, 0, 0);
    port.postMessage(request);
    for (let waited = 0; waited < PATIENCE_MS && Atomics.wait(answered, 0, 0, WAIT_MS) === 'timed-out';)
      waited += WAIT_MS;
    const reply = (receiveMessageOnPort(port)?.message ?? { failure: 'the library gives no answer' }) as Reply<Answer>;
    if ('failure' in reply) this.stop();
    else idle.refresh();
    return reply;
  }

  private start(): NonNullable<typeof this.running> {
    const { port1, port2 } = new MessageChannel();
    const answered = new Int32Array(new SharedArrayBuffer(4));
    const line: Line = { port: port2, answered };
    const worker = new Worker(threadEntry(this.entry), { workerData: line, transferList: [port2] });
    worker.on('error', () => this.running?.worker === worker && this.stop()).unref();
    return { port: port1, answered, worker, idle: setTimeout(() => this.stop(), IDLE_MS).unref() };
  }

  private stop(): void {
    clearTimeout(this.running?.idle);
    void this.running?.worker.terminate();
    this.running = undefined;
  }
}

/** The thread's side. `work` adds to `transfer` the buffers that it gives away. */
export function answerCalls<Request, Answer>(
  work: (request: Request, transfer: ArrayBuffer[]) => Promise<Answer>,
): void {
  const { port, answered } = workerData as Line;
  port.on('message', (request: Request) => {
    const transfer: ArrayBuffer[] = [];
    void work(request, transfer)
      .then((answer) => port.postMessage({ answer }, transfer))
      .catch((error: unknown) =>
        port.postMessage({ failure: (error as Error | undefined)?.message ?? 'the library failed' }),
      )
      .finally(() => {
        Atomics.store(answered, 0, 1);
        Atomics.notify(answered, 0);
      });
  });
}
