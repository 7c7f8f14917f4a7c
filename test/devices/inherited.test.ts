/** The operator's configuration that reaches a neighbor, a port or a VLAN only indirectly. */
import t, { type Test } from 'tap';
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
