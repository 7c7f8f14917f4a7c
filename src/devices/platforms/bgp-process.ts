/** The operator's BGP process, of which a Cisco switch runs one. */
import type { Command } from '../commands/command.js';
import type { Block } from '../compare/running-config.js';
import type { Conflict, OurLines, Place } from '../compare/syntax.js';

/** For a place in a process that the switch lacks: the operator's, with another AS. */
export function otherProcess({ modes, root, block }: Place, ours: OurLines): Conflict | undefined {
  const [wanted = ''] = modes;
  if (block || !/^router bgp \d+$/.test(wanted) || root.has(wanted)) return undefined;
  const theirs = root.matching(/^router bgp \d+$/).find((each) => !ours.has(each));
  const reason = `has another AS than the ${wanted.slice(11)} of the intent`;
  return theirs && { path: theirs.text, reason, isFinal: true };
}

/** For a VRF that the process lacks. `vrf` is its definition, if the switch has that. */
export function unadvertisedVrf(
  process: Place,
  { line }: Command,
  vrf: Block | undefined,
  ours: OurLines,
): Conflict | undefined {
  if (!vrf || ours.has(vrf)) return undefined;
  return { path: vrf.text, reason: `would advertise its subnets, by "${process.pathOf(line)}"` };
}
