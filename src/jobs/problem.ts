import { STATUS_CODES } from 'node:http';

/** An RFC 9457 problem document. */
export interface Problem {
  type: string;
  title: string;
  status: number;
  code: string;
  detail: string;
}

/** A refusal or failure whose message is meant for the client. */
export class ServiceError extends Error {
  override name = 'ServiceError';
  readonly problem: Problem;

  constructor(status: number, code: string, detail: string, options?: ErrorOptions) {
    super(detail, options);
    this.problem = { type: 'about:blank', title: STATUS_CODES[status] ?? 'Error', status, code, detail };
  }

  static from({ status, code, detail }: Problem): ServiceError {
    return new ServiceError(status, code, detail);
  }
}

export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

export const shuttingDown = (): ServiceError =>
  new ServiceError(503, 'shutting-down', 'The service is shutting down. Send the request again.');

export const jobNotFound = (): ServiceError =>
  new ServiceError(404, 'job-not-found', 'There is no such job. It may have expired or been deleted.');

export const resultLost = (): ServiceError =>
  new ServiceError(410, 'result-lost', "The job's stored result is damaged. Delete the job, and send it again.");

export const storageFull = (cause?: unknown): ServiceError =>
  new ServiceError(503, 'storage-full', 'The service has no room to store this now.', { cause });

export const storeUnavailable = (cause: unknown): ServiceError =>
  new ServiceError(503, 'store-unavailable', 'The job store cannot be used now. Send the request again.', { cause });

/** Whether this is an error of the system that passes once there is room again. */
export const isExhausted = (error: unknown): boolean =>
  ['ENOSPC', 'EDQUOT', 'EMFILE', 'ENFILE'].includes(errorCode(error) ?? '');

/** Faults of the disk or its mount, which are not the request's and which an operator can mend. */
const isDiskFault = (error: unknown): boolean => ['EROFS', 'EIO', 'ESTALE', 'EACCES'].includes(errorCode(error) ?? '');

/** What the client is told of any error. Of an unforeseen one it learns nothing; the log has it as the cause. */
export function asServiceError(cause: unknown): ServiceError {
  if (cause instanceof ServiceError) return cause;
  if (isExhausted(cause)) return storageFull(cause);
  if (isDiskFault(cause)) return storeUnavailable(cause);
  return new ServiceError(500, 'internal-error', 'The service failed. Its log has the cause.', { cause });
}
