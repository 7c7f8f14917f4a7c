/** Configuration as a tree of commands, and the ordered steps from one tree to another. */
import type { Work } from '../../tree/index.js';

export interface Command {
  readonly line: string;
  readonly children: readonly Command[];
  /**
   * - `ours`: removed, with its children, when no longer wanted.
   * - `lasting`: left in place then, unless we added it and nothing on the switch depends on it.
   * - `mode`: not ours; only entered to reach its children, to which many items contribute.
   */
  readonly ownership: 'ours' | 'lasting' | 'mode';
  /** The line that removes it. By default its negation. */
  readonly undo?: string;
  /** What it stands on. If that changes, it is removed and made again, though it reads the same. */
  readonly basis?: string | number;
  /** It overwrites a sibling of the same slot, which therefore needs no removal. */
  readonly slot?: string;
  /** Lines that must come before and after it when it overwrites. */
  readonly bracket?: readonly [string, string];
  /** In a block that is adopted, whatever value the operator has for this setting will do. */
  readonly isFallback?: boolean;
  /** Its VNI was allocated, not asked for. If the operator has the same, that is chance. */
  readonly isAllocated?: boolean;
  /** The id of the network or the router that it is for. */
  readonly owner?: string;
}

/** The layers that hold the settings of ports, and nothing else. Each platform has some of them. */
export const SETTINGS_LAYERS = ['channels', 'physicalPorts'] as const;

/** The last layers of a platform: what templates make, before the lines that may name it. */
export const TEMPLATE_LAYERS = ['templateObjects', 'templateLines'] as const;

export function isOfTemplate({ layer }: { readonly layer: string }): boolean {
  return TEMPLATE_LAYERS.some((each) => each === layer);
}

/** Whether it comes from a template or a device object, and so is about the operator's own ports and lines. */
export function isOfUser(unit: { readonly layer: string }): boolean {
  return isOfTemplate(unit) || SETTINGS_LAYERS.some((each) => each === unit.layer);
}

type Options = Pick<Command, 'undo' | 'basis' | 'slot' | 'bracket' | 'isFallback'>;

/** A string is a plain command of ours. What is false or undefined is left out. */
export type Part = Command | string | false | undefined | readonly Part[];

export function commandsOf(part: Part): Command[] {
  if (!part) return [];
  if (typeof part === 'string') return [ours(part)];
  return 'line' in part ? [part] : part.flatMap(commandsOf);
}

export function ours(line: string, children: Part = [], options: Options = {}): Command {
  return { line, children: commandsOf(children), ownership: 'ours', ...options };
}

export function lasting(line: string, children: Part = [], options: Options = {}): Command {
  return { line, children: commandsOf(children), ownership: 'lasting', ...options };
}

export function mode(line: string, children: Part): Command {
  return { line, children: commandsOf(children), ownership: 'mode' };
}

export function negationOf(line: string): string {
  return line.startsWith('no ') ? line.slice(3) : `no ${line}`;
}

/** A line to send, and the lines to send in the mode that it enters. */
export interface Step {
  readonly line: string;
  readonly children: readonly Step[];
}

/** One line each, indented by mode. */
export function formatSteps(steps: readonly Step[], indent: string, margin = ''): string {
  return steps
    .map(
      ({ line, children }) => `${margin}${line}\n${formatSteps(children, indent, margin + indent)}`,
    )
    .join('');
}

/** Commands in layers. One may depend only on earlier layers, and on earlier siblings. */
export type Layers = readonly (readonly Command[])[];

/** All removals, last layer first; then all additions. So an id is free before it is used again. */
export function* stepsBetween(before: Layers, after: Layers): Work<Step[]> {
  const removed: Step[][] = [];
  const added: Step[][] = [];
  for (let layer = 0; layer < Math.max(before.length, after.length); layer++) {
    const [old, wanted] = [merged(before[layer] ?? []), merged(after[layer] ?? [])];
    removed.unshift(yield* removals(old, wanted));
    added.push(yield* additions(old, wanted));
  }
  return joinModes([...removed, ...added].flat());
}

type Siblings = ReadonlyMap<string, Command>;

/** By line. Each mode appears once, with the children of all its occurrences. */
function merged(commands: readonly Command[]): Siblings {
  const byLine = new Map<string, Command & { children: Command[] }>();
  for (const command of commands) {
    const first = byLine.get(command.line);
    if (first) first.children.push(...command.children);
    else byLine.set(command.line, { ...command, children: [...command.children] });
  }
  return byLine;
}

function counterpart(command: Command, others: Siblings): Command | undefined {
  const other = others.get(command.line);
  return other?.basis === command.basis ? other : undefined;
}

function overwrites({ slot }: Command, others: Siblings): boolean {
  return slot !== undefined && [...others.values()].some((other) => other.slot === slot);
}

function* removals(old: Siblings, wanted: Siblings): Work<Step[]> {
  const steps: Step[] = [];
  for (const command of [...old.values()].reverse()) {
    const { line, ownership, undo = negationOf(line) } = command;
    const kept = counterpart(command, wanted);
    if (kept || ownership === 'mode') {
      const children = yield* removals(merged(command.children), merged(kept?.children ?? []));
      if (children.length > 0) steps.push({ line, children });
    } else if (ownership === 'ours' && !overwrites(command, wanted)) {
      steps.push({ line: undo, children: [] });
    }
    yield;
  }
  return steps;
}

function* additions(old: Siblings, wanted: Siblings): Work<Step[]> {
  const steps: Step[] = [];
  for (const command of wanted.values()) {
    const { line, ownership, bracket } = command;
    const present = counterpart(command, old);
    const children =
      command.children.length > 0
        ? yield* additions(merged(present?.children ?? []), merged(command.children))
        : [];
    if (bracket && !present && overwrites(command, old)) {
      steps.push(...[bracket[0], line, bracket[1]].map((each) => ({ line: each, children: [] })));
    } else if (children.length > 0 || (!present && ownership !== 'mode')) {
      steps.push({ line, children });
    }
    yield;
  }
  return steps;
}

/** Stays in a mode that the next step would enter again. */
function joinModes(steps: readonly Step[]): Step[] {
  const joined: Step[] = [];
  for (const step of steps) {
    const last = joined.at(-1);
    if (last?.line !== step.line || step.children.length === 0) joined.push(step);
    else
      joined.splice(-1, 1, { ...step, children: joinModes([...last.children, ...step.children]) });
  }
  return joined;
}
