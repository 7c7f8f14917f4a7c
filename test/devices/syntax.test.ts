/** Lines are compared by what they mean. */
import t from 'tap';
import { ours } from '../../src/devices/commands/command.js';
import { canonicalized, parseIndented } from '../../src/devices/compare/running-config.js';
import { Place } from '../../src/devices/compare/syntax.js';
import { runsOf } from '../../src/devices/transport/driver.js';
import { withoutSecrets } from '../../src/devices/transport/errors.js';
import { syntax as iosXr } from '../../src/devices/platforms/asr-9000/syntax.js';
import { syntax as frr } from '../../src/devices/platforms/linux/syntax.js';
import { parseRunningConfig, syntax as nxos } from '../../src/devices/platforms/nexus/syntax.js';

const SYSTEMS = { nxos, iosXr, frr };

for (const [system, wanted, shown, verdict] of [
  ['nxos', 'ipv6 route ::/0 2001:db8::9', 'ipv6 route 0::/0 2001:DB8:0::9 1', 'same'],
  [
    'nxos',
    'ip prefix-list a seq 5 permit 10.1.2.3/16',
    'ip prefix-list a seq 5 permit 10.1.0.0/16',
    'same',
  ],
  ['nxos', 'ipv6 route ::ffff:10.0.0.0/104 Null0', 'ipv6 route 0::ffff:a00:0/104 null0', 'same'],
  ['nxos', 'ip address 10.1.1.1/24', 'ip address 10.1.1.2/24', 'rival'],
  ['nxos', 'ip address 10.1.1.1/24', 'ip address 10.1.1.1/24 tag 7', 'same'],
  ['nxos', 'ip address 10.1.1.1/24', 'ip address 10.1.2.1/24 secondary', 'apart'],
  ['nxos', 'dot1q 500 vni 5000', 'dot1q 500  vni 5000', 'same'],
  ['nxos', 'remote-as 65540', 'remote-as 1.4', 'same'],
  ['nxos', 'route-target import 65540:7', 'route-target both 1.4:7', 'same'],
  [
    'nxos',
    'route-target both auto evpn',
    'route-target import auto evpn\n route-target export auto evpn',
    'same',
  ],
  ['nxos', 'send-community both', 'send-community standard\n send-community extended', 'same'],
  [
    'nxos',
    'switchport trunk allowed vlan add 12',
    'switchport trunk allowed vlan 7\n switchport trunk allowed vlan add 10-20',
    'same',
  ],
  ['nxos', 'switchport trunk allowed vlan add 12', 'switchport trunk allowed vlan 1-4094', 'same'],
  [
    'nxos',
    'switchport trunk allowed vlan add 12',
    'switchport mode trunk\n switchport trunk allowed vlan none',
    'apart',
  ],
  ['nxos', 'ipv6 forward', 'ipv6 address use-link-local-only', 'same'],
  ['nxos', 'mtu 1500', 'mtu 9216', 'rival'],
  ['nxos', 'ip redirects', 'no ip redirects', 'rival'],
  ['nxos', 'channel-group 5', 'channel-group 5 mode on', 'same'],
  ['nxos', 'source-interface loopback1', 'source-interface hold-down-time 180', 'apart'],
  ['nxos', 'timers 3 9', 'timers prefix-peer-wait 90', 'apart'],
  ['nxos', 'maximum-paths 2', 'maximum-paths ibgp 4', 'apart'],
  ['nxos', 'route-map a in', 'route-map b out', 'apart'],
  ['nxos', 'description A', 'description a', 'rival'],
  ['nxos', 'Desc to Lo0', 'description to Lo0', 'same'],
  ['nxos', 'description source-interface lo0', 'description source-interface loopback0', 'rival'],
  ['nxos', 'MTU 9216', 'mtu 9216', 'same'],
  ['nxos', 'span Port Type Edge', 'spanning-tree port type edge', 'same'],
  ['nxos', 'IP add 10.1.1.1 255.255.255.0', 'ip address 10.1.1.1/24', 'same'],
  ['nxos', 'ip address 10.1.1.1 255.255.254.0', 'ip address 10.1.1.1/24', 'rival'],
  ['nxos', 'ip route 0.0.0.0 0.0.0.0 10.1.1.1 1', 'ip route 0.0.0.0/0 10.1.1.1', 'same'],
  ['nxos', 'ip route 10.0.0.0 255.0.255.0 Null0', 'ip route 10.0.0.0/16 Null0', 'apart'],
  ['nxos', 'network 10.0.0.0 mask 255.128.0.0', 'network 10.0.0.0/9', 'same'],
  ['nxos', 'ipv6 router ospfv3 a area 257', 'ipv6 router ospfv3 a area 0.0.1.1', 'same'],
  ['nxos', 'area 1 stub', 'area 0.0.0.1 stub', 'same'],
  ['nxos', 'route-map a deny', 'route-map a deny 20', 'apart'],
  ['nxos', 'update-source lo 0', 'update-source loopback0', 'same'],
  ['nxos', 'logging source-interface Lo0', 'logging source-interface loopback0', 'same'],
  ['nxos', 'ip unnumbered lo0', 'ip unnumbered loopback0', 'same'],
  ['nxos', 'ntp server 192.0.2.1 key 2', 'ntp server 192.0.2.1 use-vrf default key 2', 'same'],
  ['nxos', 'ntp server 192.0.2.1', 'ntp server 192.0.2.1 use-vrf default-2', 'apart'],
  ['nxos', 'storm-control broadcast level 1', 'storm-control broadcast level 1.00', 'same'],
  ['iosXr', 'Desc Uplink', 'description Uplink', 'same'],
  ['iosXr', 'update-source lo 0', 'update-source Loopback0', 'same'],
  ['iosXr', 'ipv4 address 10.1.1.1/24', 'ipv4 address 10.1.1.1 255.255.255.0', 'same'],
  ['iosXr', 'mac-address 0200.0000.0001', 'mac-address 200.0.1', 'same'],
  ['iosXr', 'mcast-group 239.0.0.1', 'mcast-group 239.0.0.1 0.0.0.0', 'same'],
  ['iosXr', 'route-target import 1:1', 'route-target 1:1', 'same'],
  ['iosXr', 'overlay-encapsulation vxlan', 'overlay-encapsulation soft-gre', 'rival'],
  ['iosXr', 'encapsulation-type vxlan', 'encapsulation dot1q 5', 'apart'],
  [
    'iosXr',
    'set community (65535:65281, 1:1) additive',
    'set community (1:1, no-export) additive',
    'same',
  ],
  ['frr', 'neighbor ::1 ebgp-multihop 255', 'neighbor ::1 ebgp-multihop', 'same'],
  ['frr', 'neighbor ::1 ebgp-multihop 2', 'neighbor ::1 ebgp-multihop', 'rival'],
  ['frr', 'neighbor ::1 timers 3 9', 'neighbor ::1 timers connect 10', 'apart'],
  [
    'frr',
    'set community 65535:666 65535:65283 additive',
    'set community blackhole local-AS additive',
    'same',
  ],
] as const) {
  const syntax = SYSTEMS[system];
  const place = Place.top(syntax, canonicalized(parseIndented(`mode\n ${shown}`), syntax)).inside(
    'mode',
  );
  const isSame = place.shows(wanted) || syntax.implies(place, wanted);
  t.equal(
    isSame ? 'same' : place.rivalOf(wanted) ? 'rival' : 'apart',
    verdict,
    `${system}: ${wanted}`,
  );
}

t.ok(
  Place.top(nxos, parseRunningConfig('router bgp 1\n  neighbor 10.0.0.1 remote-as 1\n    bfd'))
    .inside('router bgp 1', 'neighbor 10.0.0.1')
    .shows('remote-as 1'),
  'a neighbor with its AS on one line',
);

const step = (line: string, ...children: string[]) => ({
  line,
  children: children.map((each) => ({ line: each, children: [] })),
});
t.strictSame(
  runsOf(
    { line: 'a', children: [step('b', 'known', 'unknown', 'known'), step('known')] },
    (line) => line === 'known',
  ),
  [
    ['a', 'b', 'known', 'unknown'],
    ['a', 'b', 'known'],
    ['a', 'known'],
  ],
  'no mode is guessed',
);

t.equal(
  withoutSecrets(
    '"neighbor 192.0.2.1 / password 3 hush", "interface Vlan7 / ip ospf authentication-key 3 hush"',
  ),
  '"neighbor 192.0.2.1 / password (hidden)", "interface Vlan7 / ip ospf authentication-key (hidden)"',
);

await t.test('a 4-octet AS is 23456 in an automatic route target', (t) => {
  const holds = (target: string) => {
    const text = `router bgp 1.4\nevpn\n vni 7 l2\n  route-target import ${target}`;
    const top = Place.top(nxos, canonicalized(parseIndented(text), nxos));
    return nxos.implies(top.inside('evpn', 'vni 7 l2'), 'route-target import auto');
  };
  t.strictSame(['23456:7', '65540:7'].map(holds), [true, false]);
  t.end();
});

await t.test("IOS XR's ranges of VNIs are the operator's too", (t) => {
  const config = parseIndented('interface nve1\n member vni 10000-10002');
  t.strictSame(
    iosXr.segmentsIn(config).map(({ vni }) => vni),
    [10000, 10001, 10002],
  );
  t.end();
});

await t.test('IOS XR: a session serves a stitching router only if it stitches', (t) => {
  const EVPN = 'address-family l2vpn evpn';
  const STITCHING = 'import stitching-rt re-originate';
  const command = ours('neighbor 10.0.0.1', ours(EVPN, STITCHING));
  const verdictOn = (text: string) => {
    const top = Place.top(iosXr, canonicalized(parseIndented(`router bgp 1\n ${text}`), iosXr));
    const unit = { layer: 'bgp', modes: ['router bgp 1'], command };
    const lines = { has: () => false, isBorrowed: () => false };
    return iosXr.takeoverOf(top.inside(...unit.modes), unit, lines);
  };
  const groups = `af-group A ${EVPN}\n  ${STITCHING}\n af-group B ${EVPN}\n  use af-group A`;
  t.equal(verdictOn(`${groups}\n neighbor 10.0.0.1\n  ${EVPN}\n   use af-group B`), 'use');
  t.equal(verdictOn(`${groups}\n neighbor 10.0.0.1\n  ${EVPN}`), 'adopt');
  t.match(verdictOn(`neighbor 10.0.0.0/24\n  ${EVPN}`), {
    path: 'router bgp 1 / neighbor 10.0.0.0/24',
  });
  t.end();
});
