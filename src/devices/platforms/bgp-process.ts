/** A Cisco switch runs one BGP process. */
import type { Conflict, OurLines, Place } from '../compare/syntax.js';

/** For a place in a process that the switch lacks: the operator's, with another AS. */
export function otherProcess({ modes, root, block }: Place, ours: OurLines): Conflict | undefined {
  const [wanted = ''] = modes;
  if (block || !/^router bgp \d+$/.test(wanted) || root.has(wanted)) return undefined;
  const theirs = root.matching(/^router bgp \d+$/).find((each) => !ours.has(each));
  const reason = `has another AS than the ${wanted.slice(11)} of the intent`;
  return theirs && { path: theirs.text, reason, isFinal: true };
}
