/**
 * How steps become requests of NX-API. A request starts outside any mode, shows no prompt, and goes
 * on after a refusal in plain words. So a mode is first entered and left again, and its lines wait
 * for a later request, which is sent only if the switch has said nothing to that.
 */
import type { Step } from '../../commands/command.js';
import { batched } from '../../transport/driver.js';
import { syntax } from './syntax.js';

export const CONFIGURE = 'configure terminal';
export const END = 'end';
const COMMANDS_PER_REQUEST = 200;

/**
 * The kinds of mode that each network or port adds. They do nothing while empty, unlike an entry of a
 * route map, and need no other of their kind, so a series of them is tried at once.
 */
const SERIAL_MODE =
  /^(vlan|bridge-domain|vni|member vni|interface [a-z-]+)(?= ?[\d/]+( |$))|^encapsulation profile/i;

/** A line without children may enter a mode too. After it, modes are entered afresh, and no `exit` is guessed. */
export function requestsFor(steps: readonly Step[]): string[][] {
  const requests: string[][] = [];
  let runs: string[][] = [];
  let open: readonly string[] | undefined;
  const endRequest = (): void => {
    const ended = runs.map((run) => [...run, END]);
    requests.push(...batched(ended, COMMANDS_PER_REQUEST));
    runs = [];
  };
  const addLine = ({ line, children }: Step, modes: readonly string[]): void => {
    if (open !== modes) runs.push([CONFIGURE, ...modes]);
    runs.at(-1)?.push(line);
    open = children.length === 0 && modes.length > 0 && entersNoMode(line) ? modes : undefined;
  };
  const add = (siblings: readonly Step[], modes: readonly string[]): void => {
    for (const series of seriesIn(siblings)) {
      for (const step of series) addLine(step, modes);
      if (series.some(({ children }) => children.length > 0)) endRequest();
      for (const { line, children } of series) add(children, [...modes, line]);
    }
  };
  add(steps, []);
  endRequest();
  return requests;
}

/** The lines on which others depend for their mode. */
export function modesIn(steps: readonly Step[]): string[] {
  return steps.flatMap(({ line, children }) =>
    children.length > 0 ? [line, ...modesIn(children)] : [],
  );
}

function seriesIn(siblings: readonly Step[]): Step[][] {
  const all: Step[][] = [];
  let lastKind: string | undefined;
  for (const step of siblings) {
    const kind = SERIAL_MODE.exec(step.line)?.[0];
    if (kind === undefined || kind !== lastKind) all.push([]);
    all.at(-1)?.push(step);
    lastKind = kind;
  }
  return all;
}

function entersNoMode(line: string): boolean {
  return line.startsWith('no ') || (!line.startsWith('member ') && !!syntax.settingOf(line, false));
}
