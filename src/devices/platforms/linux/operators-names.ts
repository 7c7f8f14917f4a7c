/** The operator's names of the links and namespaces that the controller would name by VNI. */
import type { Block } from '../../compare/running-config.js';
import { linksOf, type Outputs } from './probes.js';
import { bridgeOf, subinterfaceOf, tunnelOf, vrfOf } from './shell.js';

/** The operator's name for each of the controller's. */
export type OperatorsNames = Map<string, string>;

const PLAIN_NAME = /^\w[\w.-]*$/;

/** Free text and the names of policies, which may look like a link's name; and else any one word. */
const TEXT_OR_WORD =
  /alias '.*|comment "[^"]*"|(?:description|remark) .*|(?:route-map|prefix-list) \S+|\w[\w.-]*/gs;

/** A line for links of the controller's names, for those that the switch has. It is not quoted yet. */
export function withOperatorsNames(line: string, names: OperatorsNames): string {
  return names.size === 0 ? line : line.replace(TEXT_OR_WORD, (each) => names.get(each) ?? each);
}

export function findNames(outputs: Outputs, frr: Block, names: OperatorsNames): void {
  const links = [...linksOf(outputs).values()].flat();
  const taken = new Set([...outputs.keys(), ...links.map(({ ifname }) => ifname)]);
  const note = (own: string, theirs: string): void => {
    for (const [name, each] of names) if (each === theirs) names.delete(name);
    if (!taken.has(own) && PLAIN_NAME.test(theirs)) names.set(own, theirs);
  };
  for (const name of names.keys()) if (taken.has(name)) names.delete(name);
  for (const [line, block] of frr) {
    const vni = line.startsWith('vrf ') ? block.valueOfLine(/^vni (\d+)/) : undefined;
    if (vni) note(vrfOf(Number(vni)), line.slice(4));
  }
  const tunnels = links.filter(({ linkinfo }) => linkinfo?.info_kind === 'vxlan');
  for (const { ifname, master, linkinfo } of tunnels) {
    const vni = Number(linkinfo?.info_data?.id);
    // A bridge with several tunnels is VLAN-aware, and no network of ours is.
    if (!master || tunnels.filter((each) => each.master === master).length > 1) continue;
    note(tunnelOf(vni), ifname);
    note(bridgeOf(vni), master);
  }
  for (const { ifname, master, port, linkinfo } of links) {
    const isOwnName = /\.\d+$/.test(ifname) && /^br\d+$/.test(master ?? '');
    if (linkinfo?.info_kind === 'vlan' && master && !isOwnName)
      note(subinterfaceOf(port, Number(linkinfo.info_data?.id)), ifname);
  }
}

export function renamed(outputs: Outputs, names: OperatorsNames): Outputs {
  const ours = inverse(names);
  const rename = (name: string): string => ours.get(name) ?? name;
  return new Map(
    [...outputs].map(([namespace, text]) => [
      rename(namespace),
      text.replace(/(?<=[{,]"(?:ifname|master)":"|^ipv[46]\/conf\/)[^"/]+/gm, rename),
    ]),
  );
}

export function inverse(names: OperatorsNames): Map<string, string> {
  return new Map([...names].map(([own, theirs]) => [theirs, own]));
}
