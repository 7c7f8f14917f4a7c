/** The commands of NX-OS of which a mode has one value. */
import { type Setting, settingIn, type SettingTable } from '../../compare/syntax.js';

const TOP_SETTINGS: SettingTable = [
  [/^vrf context \S+$/, 'exclusive'],
  [/^fabric forwarding anycast-gateway-mac(?= \S+$)/, 'forwarding'],
  [/^spanning-tree mode(?= )/, 'tuning'],
  [/^spanning-tree port type \S+ default$/, 'tuning', 'spanning-tree port type default'],
];

const SETTINGS: SettingTable = [
  [/^(name|description)(?= )|^log-neighbor-changes$/, 'label'],
  [/^(mtu|speed|duplex|lacp min-links|ebgp-multihop|maximum-prefix)(?= )/, 'tuning'],
  [/^switchport (mode|access vlan)(?= )|^state(?= (active|suspend)$)/, 'tuning'],
  [/^spanning-tree (port type(?! .*default$)|cost|link-type|port-priority)(?= )/, 'tuning'],
  [/^(ip ospf (hello-interval|priority|transmit-delay)|hsrp version)(?= \d+$)/, 'tuning'],
  [/^(delay restore( interface-vlan)?|(role |system-)priority)(?= \d+$)/, 'tuning'],
  [/^source-interface hold-down-time(?= )/, 'tuning'],
  [/^timers(?= \d+ \d+$)|^maximum-paths( [a-z]+)?(?= \d+$)/, 'tuning'],
  [/^(no )?shutdown$/, 'tuning', 'shutdown'],
  [/^route-map \S+ (in|out)$/, 'forwarding', 'route-map $1'],
  [/^(source-interface|update-source|redistribute direct)(?= )/, 'forwarding'],
  [/^(vn-segment|vni|vpc|switchport trunk native vlan)(?= \d+$)/, 'exclusive'],
  [/^(remote-as|host-reachability|fabric forwarding mode)(?= )/, 'exclusive'],
  [/^(im|ex)port vrf default(?= )|^action(?= (forward|drop|redirect)\b)/, 'exclusive'],
  [/^(rd|vrf member)(?= \S+$)|^(channel-group|switchport vlan mapping \d+)(?= \d)/, 'exclusive'],
  [/^ip address(?! .* secondary)(?= )|^ip forward$/, 'exclusive', 'ip address'],
  [/^suppress-arp(?=$| disable$)/, 'exclusive'],
  [/^(mcast-group|ingress-replication)( |$)/, 'exclusive', 'replication'],
  [/^member vni \d+(?=$| associate-vrf$)|^encapsulation profile(?= \S+ default$)/, 'exclusive'],
];

export function settingOf(line: string, isTop: boolean): Setting | undefined {
  // The names of VRFs ignore case.
  return isTop ? settingIn(TOP_SETTINGS, line.toLowerCase()) : settingIn(SETTINGS, line);
}
