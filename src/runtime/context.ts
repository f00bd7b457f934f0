import { ONE_THREAD, type Team } from './tasks.js';

/** Something that the caller should know about a result that is still usable. */
export interface Warning {
  code: string;
  message: string;
}

export interface Limits {
  /** The most cells that a mesh may have on the way in. */
  maxInputCells: number;
  /** The most cells that a result may be predicted to have. */
  maxOutputCells: number;
  /** The most bytes that one compressed input may inflate to. */
  maxInflatedBytes: number;
}

export const DEFAULT_LIMITS: Limits = {
  maxInputCells: 20_000_000,
  maxOutputCells: 20_000_000,
  maxInflatedBytes: 2 ** 31 - 1,
};

/** All that a computation knows of the world outside it. */
export interface Context extends Team {
  readonly limits: Limits;
  /** What `warn` has collected so far, each once. */
  readonly warnings: Warning[];
  /** The `Date.now()` after which long work returns its best valid result so far. */
  readonly deadline: number;
  warn(code: string, message: string): void;
  /** `fraction` is the share of the named stage that is done. */
  progress(stage: string, fraction: number): void;
}

export interface ContextSettings {
  limits?: Partial<Limits>;
  deadline?: number;
  team?: Team;
  onProgress?: (stage: string, fraction: number) => void;
}

export function createContext({
  limits,
  deadline = Infinity,
  team = ONE_THREAD,
  onProgress,
}: ContextSettings = {}): Context {
  const warnings: Warning[] = [];
  return {
    limits: { ...DEFAULT_LIMITS, ...limits },
    warnings,
    deadline,
    ...team,
    warn(code, message) {
      if (!warnings.some((known) => known.code === code && known.message === message)) warnings.push({ code, message });
    },
    progress: (stage, fraction) => onProgress?.(stage, fraction),
  };
}
