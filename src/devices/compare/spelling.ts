/** Steps in the words of the switch, which may take no other spelling of what it has. */
import type { Step } from '../commands/command.js';
import type { Place } from './syntax.js';

/** A mode is entered as it is shown: `router bgp 1.4` takes no other form of its AS. */
export function spelled(place: Place, steps: readonly Step[]): Step[] {
  const negationsOf = negationsIn(place, steps);
  return steps.flatMap(({ line, children }) => {
    if (children.length > 0) {
      const inner = place.inside(line);
      return { line: inner.block?.text ?? line, children: spelled(inner, children) };
    }
    return (negationsOf(line) ?? [line]).map((each) => ({ line: each, children }));
  });
}

/**
 * Lines are negated as the switch groups them: our `route-target both` may be two, or two of ours one.
 * The result is undefined for any other step, and where a shown line says more than is to go.
 */
function negationsIn(place: Place, steps: readonly Step[]): (line: string) => string[] | undefined {
  const { syntax } = place;
  const negated = (line: string): string | undefined => /^no (.*)/.exec(line)?.[1];
  const going = new Set(steps.flatMap(({ line }) => syntax.canonical(negated(line) ?? '')));
  const goesWhole = (text: string): boolean =>
    syntax.canonical(text).every((each) => going.has(each));
  const sent = new Set<string>();
  return (step) => {
    const line = negated(step);
    if (!line || syntax.list?.test(line) || !place.shows(line)) return undefined;
    const shown = [...new Set(place.blocksOf(line).map(({ text }) => text))];
    if (shown.some((text) => place.isSame(text, line)) || !shown.every(goesWhole)) return undefined;
    const unsent = shown.filter((text) => !sent.has(text));
    for (const text of unsent) sent.add(text);
    return unsent.map((text) => `no ${text}`);
  };
}
