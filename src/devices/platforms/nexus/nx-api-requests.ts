/**
 * How steps become requests of NX-API. A request starts outside any mode, shows no prompt, and goes
 * on after a refusal in plain words. The next line then fails in the outer mode, unless it is valid
 * there too.
 */
import type { Step } from '../../commands/command.js';
import { batched, runsOf } from '../../transport/driver.js';
import { syntax } from './syntax.js';

export const CONFIGURE = 'configure terminal';
export const END = 'end';
const COMMANDS_PER_REQUEST = 200;

/** The lines of these modes are valid outside them, where they would apply to the default VRF or to all peers. */
const SCOPE = /^(vrf context|vrf|neighbor)(?= \S+$)/;

/** Such a mode is first entered on its own, with its like beside it. Its lines wait for the next request. */
export function requestsFor(steps: readonly Step[]): string[][] {
  const requests: string[][] = [];
  const runs: string[][] = [];
  const endRequest = (): void => {
    const blocks = runs.splice(0).map((run) => [CONFIGURE, ...run, END]);
    requests.push(...batched(blocks, COMMANDS_PER_REQUEST));
  };
  const add = (siblings: readonly Step[], modes: readonly string[]): void => {
    for (const series of seriesIn(siblings)) {
      if (series.some(scopeOf)) {
        for (const { line } of series) runs.push([...modes, line]);
        endRequest();
      }
      for (const step of series) {
        if (step.children.some(scopeOf)) add(step.children, [...modes, step.line]);
        else for (const run of runsOf(step, entersNoMode)) runs.push([...modes, ...run]);
      }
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

function scopeOf({ line, children }: Step): string | undefined {
  return children.length > 0 ? SCOPE.exec(line)?.[0] : undefined;
}

function seriesIn(siblings: readonly Step[]): Step[][] {
  const all: Step[][] = [];
  for (const [i, step] of siblings.entries()) {
    const previous = siblings[i - 1];
    if (!previous || scopeOf(previous) !== scopeOf(step)) all.push([]);
    all.at(-1)?.push(step);
  }
  return all;
}

function entersNoMode(line: string): boolean {
  return line.startsWith('no ') || (!line.startsWith('member ') && !!syntax.settingOf(line, false));
}
