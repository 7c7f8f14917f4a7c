/** The operator's configuration that reaches a neighbor, a port or a VLAN only indirectly. */
import t, { type Test } from 'tap';
import { digestOf } from '../../src/devices/switch/notes.js';
import { Double } from '../../testbed/doubles/double.js';
import type { Change } from '../overlay/intent.js';
import { networkOn, openDeployed, unlocked, without } from './deployed.js';

const ROUTER: Change = {
  switches: {
    spine: { use: 'spine', ip: '10.255.0.254' },
    box: { platform: 'ASR9K', ip: '10.0.0.9' },
  },
  hosts: { host9: ['box TenGigE0/0/0/1'] },
  vts: {
    'global-settings': {
      'global-route-reflectors': { 'global-route-reflector': { name: 'spine' } },
    },
  },
};

/** With a double for leaf3, or for an IOS XR router that has host9. */
async function start(t: Test, name: 'leaf3' | 'box', config: string) {
  const deployed = await openDeployed(t);
  if (name === 'box') await deployed.commit(ROUTER);
  const double = await Double.start(t, name === 'box' ? 'ios-xr over SSH' : undefined);
  double.running.load(config);
  await deployed.commit(unlocked(name, double));
  await deployed.onDevice(name, 'sync-from');
  return { ...deployed, double };
}

const EVPN = 'address-family l2vpn evpn';

for (const [name, config] of Object.entries({
  'a group that uses another': `neighbor-group A\n  ${EVPN}\n neighbor-group B\n  remote-as 65000\n  use neighbor-group A\n neighbor 10.255.0.254\n  use neighbor-group B`,
  'groups that use each other': `neighbor-group A\n  use neighbor-group B\n  ${EVPN}\n neighbor-group B\n  use neighbor-group A\n neighbor 10.255.0.254\n  use neighbor-group B`,
  'a range': `neighbor 10.255.0.0/24\n  remote-as 65000\n  ${EVPN}`,
  'a range with a group': `neighbor 10.0.0.0/8\n  remote-as 65000\n neighbor-group A\n  ${EVPN}\n neighbor 10.255.0.0/24\n  use neighbor-group A`,
}))
  await t.test(`IOS XR: an EVPN session through ${name} is used as it is`, async (t) => {
    const { double, commit } = await start(t, 'box', `router bgp 65000\n ${config}`);
    await commit(networkOn('web', 'host9'));
    t.match(double.show(), 'member vni');
    await commit(without(networkOn('web', 'host9')));
    t.notMatch(double.writes.join('\n'), 'neighbor');
  });

await t.test('IOS XR: a range that lacks the reflector is no session with it', async (t) => {
  const config = `router bgp 65000\n neighbor 10.254.0.0/24\n  ${EVPN}\n neighbor 2001:db8::/32\n  ${EVPN}`;
  const { double, commit } = await start(t, 'box', config);
  await commit(networkOn('web', 'host9'));
  t.ok(double.writes.includes('neighbor 10.255.0.254'));
});

const SUB_INTERFACE = 'interface TenGigE0/0/0/1.5 l2transport\n encapsulation';
const PROFILE = 'port-profile type ethernet P\n state enabled\n';

for (const [name, config, vlan] of [
  ['box', `${SUB_INTERFACE} dot1q 1001`, 1002],
  ['box', `${SUB_INTERFACE} dot1q 7 , 1000-1002 , 1003`, 1004],
  ['box', `${SUB_INTERFACE} dot1q 1001 second-dot1q 1002`, 1002],
  ['leaf3', `${PROFILE} switchport access vlan 1001`, 1002],
  ['leaf3', `${PROFILE} switchport trunk allowed vlan 1001-1010`, 1001],
  ['leaf3', `${PROFILE} switchport trunk allowed vlan 7,1001`, 1002],
  ['leaf3', 'vlan access-map A 10\nvlan filter A vlan-list 7-9,1001', 1002],
  ['leaf3', 'vlan access-map A 10\nvlan filter A vlan-list 1001-2000', 1001],
  ['leaf3', 'vlan configuration 1001\n ip igmp snooping querier 192.0.2.1', 1002],
] as const)
  await t.test(`VLAN ${vlan} is allocated beside ${JSON.stringify(config)}`, async (t) => {
    const { double, commit } = await start(t, name, config);
    await commit(networkOn('web', name === 'box' ? 'host9' : 'server2'));
    const made = name === 'box' ? `encapsulation dot1q ${vlan}` : `vlan ${vlan}`;
    t.ok(double.writes.includes(made));
  });

await t.test("IOS XR: the tag of our own sub-interface is not the operator's", async (t) => {
  const { commit, onDevice, store } = await start(t, 'box', `${SUB_INTERFACE} dot1q 7`);
  await commit(networkOn('web', 'host9'));
  await onDevice('box', 'sync-from');
  const { segments } = JSON.parse((await store.notes()).get(`${digestOf('box')}/segments`)!);
  t.strictSame(segments.flat().filter(Boolean), [5, 7]);
});

const TRUNK = `${PROFILE} switchport mode trunk\n`;
const HEIR = 'interface Ethernet1/1\n inherit port-profile P\n';

for (const [name, config, isLeftAlone] of [
  ['an open trunk', TRUNK + HEIR, true],
  [
    'an open trunk of a further profile',
    `${TRUNK.replace(' P', ' Q')}${PROFILE} inherit port-profile Q\n${HEIR}`,
    true,
  ],
  ['a list with the VLAN', `${TRUNK} switchport trunk allowed vlan 1000-1999\n${HEIR}`, true],
  ['a list without the VLAN', `${TRUNK} switchport trunk allowed vlan 7\n${HEIR}`, false],
  ['an open trunk and has a list', `${TRUNK}${HEIR} switchport trunk allowed vlan 7`, false],
] as const)
  await t.test(`a port that inherits ${name}`, async (t) => {
    const { double, commit } = await start(t, 'leaf3', config);
    await commit(networkOn('web', 'server2'));
    await commit(without(networkOn('web', 'server2')));
    t.strictSame(
      double.writes.filter((line) => line.startsWith('switchport')),
      isLeftAlone
        ? []
        : ['add', 'remove'].map((verb) => `switchport trunk allowed vlan ${verb} 1001`),
    );
  });
