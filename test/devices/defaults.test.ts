/** A line that is not shown is in force only where it really is the default. */
import t from 'tap';
import { Place } from '../../src/devices/compare/syntax.js';
import * as iosXr from '../../src/devices/platforms/asr-9000/syntax.js';
import * as nxos from '../../src/devices/platforms/nexus/syntax.js';
import { noPortSettings, noTemplate, openLeaf3, portSettings, template } from './deployed.js';

const PORT = 'interface Ethernet1/1';
const NEIGHBOR = 'router bgp 1 / neighbor 10.0.0.1';
const XR_PORT = 'interface TenGigE0/0/0/1';
const profile = (lines: string, state = 'state enabled') =>
  `port-profile type ethernet P\n ${lines}\n ${state}\n${PORT}\n inherit port-profile P`;
const NEIGHBOR_WITH = 'router bgp 1\n neighbor 10.0.0.1\n  ';

/** The path of a line, the rest of the configuration, and whether the line holds. */
const CASES = {
  nxos: [
    [`${PORT} / mtu 1500`, `${PORT}\n speed 100`, true],
    [`${PORT} / mtu 1500`, profile('mtu 9216'), false],
    [`${PORT} / mtu 1500`, profile('mtu 9216', 'description off'), true],
    [`${PORT} / mtu 1500`, profile('speed 100'), true],
    [`${PORT} / cdp enable`, profile('no cdp enable'), false],
    ['interface Tunnel1 / mtu 1500', '', false],
    ['policy-map type network-qos a / class b / mtu 1500', '', false],
    [`${PORT} / spanning-tree port type normal`, '', true],
    [`${PORT} / spanning-tree port type normal`, 'spanning-tree port type edge default', false],
    [`${PORT} / spanning-tree port type normal`, 'spanning-tree port type network default', false],
    [
      `${PORT} / spanning-tree port type normal`,
      'spanning-tree port type edge bpduguard default',
      true,
    ],
    [`${PORT} / switchport access vlan 1`, '', true],
    [`${PORT} / switchport access vlan 1`, `${PORT}\n switchport access vlan 5`, false],
    [`${PORT} / switchport mode access`, '', true],
    [`${PORT} / switchport mode access`, `${PORT}\n switchport mode trunk`, false],
    [`${PORT} / switchport mode access`, `${PORT}\n no switchport`, false],
    ['vlan 5 / state active', '', true],
    ['vlan 5 / state active', 'vlan 5\n state suspend', false],
    ['router bgp 1 / address-family ipv4 unicast / maximum-paths 1', '', true],
    ['router ospf 1 / maximum-paths 1', '', false],
    ['router eigrp 1 / address-family ipv4 unicast / maximum-paths 1', '', false],
    [`${NEIGHBOR} / timers 60 180`, '', true],
    [`${NEIGHBOR} / timers 60 180`, 'router bgp 1\n timers bgp 3 9', false],
    [
      `${NEIGHBOR} / timers 60 180`,
      `${NEIGHBOR_WITH}inherit peer A\n template peer A\n  inherit peer-session B\n template peer-session B\n  timers 3 9`,
      false,
    ],
    [`${NEIGHBOR} / timers 60 180`, `${NEIGHBOR_WITH}inherit peer A\n template peer A`, true],
  ],
  iosXr: [
    [`${XR_PORT} / mtu 1514`, '', true],
    [`${XR_PORT} / mtu 1514`, `${XR_PORT}\n mtu 9000`, false],
    [`${XR_PORT} / mtu 1514`, "group A\n interface 'Ten.*'\n  mtu 9000", true],
    [`${XR_PORT} / mtu 1514`, "group A\n interface 'Ten.*'\n  mtu 9000\napply-group B A", false],
    [`${XR_PORT}.5 / mtu 1514`, `${XR_PORT}\n mtu 9000`, false],
    ['l2vpn / bridge group a / bridge-domain b / mtu 1514', '', false],
    ['interface nve1 / overlay-encapsulation vxlan', '', true],
    ['router bgp 1 / address-family ipv4 unicast / maximum-paths ibgp 1', '', true],
    [`${NEIGHBOR} / timers 60 180`, '', true],
    [`${NEIGHBOR} / timers 60 180`, 'router bgp 1\n timers bgp 3 9', false],
    [
      `${NEIGHBOR} / timers 60 180`,
      `${NEIGHBOR_WITH}use neighbor-group A\n neighbor-group A\n  use session-group B\n session-group B\n  timers 3 9`,
      false,
    ],
  ],
} as const;

for (const system of ['nxos', 'iosXr'] as const) {
  const { syntax, parseRunningConfig } = { nxos, iosXr }[system];
  for (const [path, config, holds] of CASES[system]) {
    const modes = path.split(' / ');
    const line = modes.pop()!;
    const entered = modes.map((mode, depth) => ' '.repeat(depth) + mode);
    const top = Place.top(syntax, parseRunningConfig([config, ...entered].join('\n')));
    t.equal(
      syntax.implies(top.inside(...modes), line),
      holds,
      `${system}: ${path} beside ${JSON.stringify(config)}`,
    );
  }
}

await t.test('a default is sent where something else would hold without it', async (t) => {
  const { leaf3, commit, sync, has, onDevice } = await openLeaf3(t);
  leaf3.running.load(
    'spanning-tree port type edge default\ninterface Ethernet1/9\n description uplink\nrouter ospf 1',
  );
  await onDevice('leaf3', 'sync-from');
  await commit(portSettings('leaf3 Eth1/9', { edge: false }));
  t.ok(leaf3.writes.includes('spanning-tree port type normal'));
  await commit(noPortSettings('leaf3 Eth1/9'));

  await commit(template('router ospf 1 ! keep\n  maximum-paths 1'));
  t.ok(has('router ospf 1 / maximum-paths 1'));
  t.equal(await sync(), 'in sync');
  await commit(noTemplate);
  t.notOk(has('router ospf 1 / maximum-paths 1'));
});

await t.test('a bare switchport holds whether or not the switch shows it', async (t) => {
  const { leaf3, commit, sync, has, onDevice } = await openLeaf3(t);
  for (const config of ['description switched', 'no switchport']) {
    leaf3.running.load(`interface Ethernet1/9\n ${config}`);
    await onDevice('leaf3', 'sync-from');
    const earlier = leaf3.running.everything;
    await commit(template('interface Ethernet1/9\n  switchport\n  switchport mode trunk'));
    t.notOk(has('interface Ethernet1/9 / no switchport'), config);
    t.equal(await sync(), 'in sync');
    await commit(noTemplate);
    t.strictSame(leaf3.running.everything, earlier);
  }
});

await t.test("the operator's shutdown returns, though it has become the default", async (t) => {
  const { leaf3, commit } = await openLeaf3(t);
  leaf3.running.apply('interface Ethernet1/9\n shutdown');
  await commit(portSettings('leaf3 Eth1/9', { enabled: true }));
  leaf3.running.apply('system default switchport shutdown\ninterface Ethernet1/9\n no shutdown');
  await commit(noPortSettings('leaf3 Eth1/9'));
  t.notMatch(leaf3.show(), 'no shutdown');
});
