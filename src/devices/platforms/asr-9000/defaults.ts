/** What is in force on IOS XR though it is not shown: defaults, and what a BGP neighbor inherits. */
import type { Block } from '../../compare/running-config.js';
import type { Place } from '../../compare/syntax.js';
import { blocksAround, type DefaultTable, isDefaultIn, lineageOf } from '../inheritance.js';

/** A sub-interface has the MTU of its port. */
const DEFAULTS: DefaultTable = [
  [/^mtu 1514$/, /^interface (\w*gig\w*|bundle-ether|bvi)[\d/]+$/],
  [/^bundle minimum-active links 1$/, /^interface bundle-ether\d+$/],
  [/^overlay-encapsulation vxlan$/, /^interface nve\d+$/],
  [/^maximum-paths [a-z]+ 1$/, /^router bgp /],
  [/^timers 60 180$/, /^router bgp .* neighbor \S+$/, /^timers bgp /],
];

/** Where one of these is sent because it may not be the default, it may turn out to be. */
export const MAY_BE_HIDDEN = /^(no |(mtu 1514|bundle minimum-active links 1|timers 60 180)$)/i;

/** Of a canonical line. */
export function isDefault(place: Place, line: string): boolean {
  const { syntax, root, block } = place;
  // It is never shown.
  if (line === 'no shutdown') return !place.rivalOf(line);
  if (!isDefaultIn(DEFAULTS, place, line)) return false;
  const setting = syntax.settingOf(line, false)?.name;
  const isRival = (other: string): boolean =>
    other !== line && syntax.settingOf(other, false)?.name === setting;
  const around = blocksAround(place);
  const givers = [
    ...withBgpGroups(around[1], block),
    ...around.flatMap((each) => groupsAppliedTo(each, root)).flatMap(withAllBelow),
  ];
  return !givers.some((each) => [...each.keys()].some(isRival));
}

/** A neighbor or one of its address families, and then the groups that it uses, directly or not. */
export function withBgpGroups(bgp: Block | undefined, block: Block | undefined): Block[] {
  return lineageOf(block, (line) => {
    const group = /^use ((?:neighbor|session|af)-group \S+)$/.exec(line)?.[1];
    if (!group || !bgp) return undefined;
    return bgp.get(group) ?? [...bgp].find(([each]) => each.startsWith(`${group} `))?.[1];
  });
}

/** A configuration group names its modes by patterns. It is taken to reach all below its `apply-group`. */
function groupsAppliedTo(block: Block, root: Block): Block[] {
  const names = block.valueOfLine(/^apply-group (.+)/)?.split(' ') ?? [];
  return names.flatMap((name) => root.get(`group ${name}`) ?? []);
}

function withAllBelow(block: Block): Block[] {
  return [block, ...[...block.values()].flatMap(withAllBelow)];
}
