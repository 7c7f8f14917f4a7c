/** The steps of a put-back that have dependents below them, as lines in an order that the kernel takes. */
import type { Step } from '../../commands/command.js';
import { namedNote, tableNote } from './dependents.js';
import type { OperatorsNames } from './operators-names.js';
import { FRR } from './shell.js';

export interface FlatStep extends Step {
  /** It makes a link or a namespace, and may be there only to lead to the lines below it. */
  readonly mayExist?: boolean;
  /** Nothing of ours stands on it, so the script goes on if it fails. The next reading tells. */
  readonly isDependent?: boolean;
}

/** What is done to one link, in order. The first group is its name. */
const STAGES = [
  /^ip (?:netns add|link add name|link set dev(?= \S+ netns )) (\S+)/,
  /^(?:ip netns exec \S+ )?sysctl -qw net\/ipv[46]\/conf\/([^/]+)/,
  /^ip(?: -n \S+)? link set dev (\S+) (?:mtu|alias|address|type bridge|type vxlan) /,
  /^ip(?: -n \S+)? link set dev (\S+) master (\S+)/,
  /^ip(?: -n \S+)? link set dev (\S+) type bridge_slave /,
  /^ip(?: -n \S+)? link set dev (\S+) (?:up|down)$/,
  /^ip(?: -n \S+)? address add \S+ dev (\S+)/,
] as const;

/** Where the link of a line is, or is to be. */
function namespaceIn(line: string): string {
  return /^ip (?:-n|netns exec|link (?:add name|set dev) \S+ netns) (\S+)/.exec(line)?.[1] ?? '';
}

/** For a step that may exist, the shell condition that it does. */
export function existenceOf(line: string): string {
  const [name = '', namespace] = [STAGES[0].exec(line)?.[1], namespaceIn(line)];
  return line.startsWith('ip netns add ')
    ? `{ [ -e /run/netns/${name} ] && ! is_unused ${name}; }`
    : `ip${namespace && ` -n ${namespace}`} link show dev ${name} >/dev/null 2>&1`;
}

function hasDependents({ line, children }: Step): boolean {
  return line !== FRR && children.length > 0;
}

function noted({ children }: Step, note: (value: string) => string): string | undefined {
  return children.find(({ line }) => line.startsWith(note('')))?.line.slice(note('').length);
}

/** The names that the links which are to return had. The session that saw them may have ended. */
export function namesIn(steps: readonly Step[]): OperatorsNames {
  return new Map(
    steps.filter(hasDependents).flatMap((step) => {
      const [own, theirs] = [STAGES[0].exec(step.line)?.[1], noted(step, namedNote)];
      return [...(own && theirs ? [[own, theirs] as const] : []), ...namesIn(step.children)];
    }),
  );
}

export function flattened(steps: readonly Step[]): readonly FlatStep[] {
  const start = steps.findIndex(hasDependents);
  if (start < 0) return steps;
  const additions = steps.slice(start);
  // A line that is a step of its own keeps its place among the layers.
  const seen = new Set(additions.map(({ line }) => line));
  const [flat, last]: [FlatStep[], FlatStep[]] = [[], []];
  const add = (step: Step, isDependent: boolean): void => {
    if (!hasDependents(step)) return void flat.push({ ...step, isDependent });
    const table = noted(step, tableNote);
    const line = table ? step.line.replace(/\d+$/, table) : step.line;
    flat.push({ line, children: [], mayExist: true, isDependent });
    for (const child of step.children) {
      if (child.line === FRR) last.push(child);
      else if (child.line.startsWith('#') || seen.has(child.line)) continue;
      // A bridge follows the MTU of its ports until it is given another.
      else if (line.endsWith(' type bridge') && / mtu \d+$/.test(child.line))
        last.push({ ...child, isDependent: true });
      else add(child, true);
      seen.add(child.line);
    }
  };
  for (const step of additions) add(step, false);
  return [...steps.slice(0, start), ...inKernelOrder(flat), ...last];
}

/** A line is held back until its link has been through the earlier stages, and its master is made. */
function inKernelOrder(steps: readonly FlatStep[]): FlatStep[] {
  const placed = steps.map((step, position) => {
    const stage = STAGES.findIndex((pattern) => pattern.test(step.line));
    const [, name, master] = STAGES[stage]?.exec(step.line) ?? [];
    const namespace = namespaceIn(step.line);
    const [link, of] = [name, master].map((each) => each && `${namespace} ${each}`);
    return { step, position, stage, link, master: of };
  });
  const [made, reached] = [new Map<string, number>(), new Map<string, number>()];
  for (const each of placed.toSorted((a, b) => a.stage - b.stage)) {
    const { position, stage, link, master = '' } = each;
    if (!link) continue;
    each.position = Math.max(position, reached.get(link) ?? 0, made.get(master) ?? 0);
    reached.set(link, each.position);
    if (stage === 0) made.set(link, each.position);
  }
  return placed
    .sort((a, b) => a.position - b.position || a.stage - b.stage)
    .map(({ step }) => step);
}
