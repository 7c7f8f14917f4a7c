/** What the controller needs of a switch's operating system. */
import type { Step } from '../commands/command.js';
import type { Block } from '../compare/running-config.js';
import type { Syntax } from '../compare/syntax.js';
import { SwitchError } from './errors.js';

export interface Endpoint {
  readonly host: string;
  readonly port: number;
  /** Given the fingerprint of the host key or the certificate, before any login. Rejects to hang up. */
  readonly trust: (fingerprint: string) => Promise<void>;
  readonly connectMs: number;
  /** For the reply to one request. */
  readonly replyMs: number;
  readonly saveMs: number;
  /** Ends the session, at any stage. */
  readonly signal: AbortSignal;
}

export interface Login {
  readonly user: string;
  readonly password: string;
}

/** Awaited before each write to the switch. If it rejects, nothing more is sent. */
export type Permit = () => Promise<void>;

export interface Reading {
  readonly config: Block;
  /** How many lines the switch has printed for it. */
  readonly lines: number;
  /** True if the switch is known to have started anew since it was last saved. */
  readonly hasRestarted?: boolean;
}

/** By top-level line; undefined if the switch does not have it. */
export type Sections = Map<string, Block | undefined>;

/** One request at a time. After any failure but a refusal, it is of no more use. */
export interface Session {
  read(): Promise<Reading>;
  /**
   * Reads only the blocks of these top-level lines, and any others that come with them. Undefined if
   * the switch cannot show them on their own.
   */
  readSections?(lines: readonly string[], known: Block): Promise<Sections | undefined>;
  /** Each gives undefined where the switch does not tell. */
  readonly changeLog?: {
    position(): Promise<string | undefined>;
    /** The present position, if the configuration has not changed since that one. */
    unchangedSince(position: string): Promise<string | undefined>;
  };
  /** Returns what the switch has remarked on commands that it seemed to take. */
  apply(steps: readonly Step[], permit: Permit): Promise<string[]>;
  /** Makes the configuration outlast a reload. `owned` gives all our commands, in order. */
  save(permit: Permit, owned: () => Promise<readonly Step[]>): Promise<void>;
}

export interface Driver {
  readonly syntax: Syntax;
  /** Whether an edit outlasts a reload without being saved. */
  readonly savesEachEdit?: boolean;
  /** Matches the lines that a switch may show, and that it cannot be sent this way. */
  readonly untypable?: RegExp;
  /** A switch has a pin for each. */
  readonly transport: 'ssh' | 'tls';
  open(endpoint: Endpoint, login: Login): Promise<Session>;
}

/** No configuration is this long; a switch that sends more is not well. */
export const LONGEST_REPLY = 64 * 2 ** 20;

/** Rejects if `reply` takes too long. The caller then ends the session. */
export async function inTime<Reply>(
  ms: number,
  what: string,
  reply: Promise<Reply>,
): Promise<Reply> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      const limit = `${Math.round(ms / 100) / 10} s`;
      reject(new SwitchError('timeout', `cannot be reached: no answer to ${what} within ${limit}`));
    }, ms);
  });
  try {
    return await Promise.race([reply, late]);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * The lines of a step for an interface without prompts, in runs that each start at the top level. A
 * line with children enters a mode; one without may or may not, so `isSetting` must vouch that it
 * does not. After any other, the next run enters its modes afresh, and no `exit` is ever guessed.
 */
export function runsOf(step: Step, isSetting: (line: string) => boolean): string[][] {
  const runs: string[][] = [];
  let open: readonly string[] | undefined;
  const add = ({ line, children }: Step, modes: readonly string[]): void => {
    if (open !== modes) runs.push([...modes]);
    runs.at(-1)?.push(line);
    const inner = [...modes, line];
    if (children.length > 0) open = inner;
    else open = isSetting(line) ? modes : undefined;
    for (const child of children) add(child, inner);
  };
  add(step, []);
  return runs;
}

/** Joins blocks of lines into requests of about `size` lines. A block is never split. */
export function batched(blocks: readonly (readonly string[])[], size: number): string[][] {
  const batches: string[][] = [];
  for (const block of blocks) {
    const last = batches.at(-1);
    if (last && last.length + block.length <= size) last.push(...block);
    else batches.push([...block]);
  }
  return batches;
}
