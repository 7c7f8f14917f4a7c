/** What the operator has on an IOS XR router or a Nexus 7000, where less is adopted than on a Nexus 9000. */
import t, { type Test } from 'tap';
import { Double } from '../../testbed/doubles/double.js';
import type { Change } from '../overlay/intent.js';
import { openDeployed, routed, unlocked } from './deployed.js';

const PORT = 'interface TenGigE0/0/0/1';
const VRF = `vrf red
 address-family ipv4 unicast
  import route-target
   65000:50001
  export route-target
   65000:50001`;

const onHost9 = (port = {}, network = {}): Change => ({
  shop: {
    network: { id: '$web', name: 'web', ...network },
    port: {
      id: '$p',
      'network-id': '$web',
      'binding-host-id': 'host9',
      tagging: 'mandatory',
      ...port,
    },
  },
});
const WITH_VNI = onHost9({}, { 'vts-allocated-vni': 10110 });
const ROUTED: Change = {
  shop: {
    ...onHost9().shop,
    ...routed('web').shop,
    router: { id: '$r', 'vrf-name': 'red', 'vts-allocated-vni': 50001 },
  },
};

async function start(t: Test, inventory: Change, kind?: 'ios-xr over SSH') {
  const deployed = await openDeployed(t);
  const box = await Double.start(t, kind);
  await deployed.commit(inventory);
  await deployed.commit(unlocked('box', box));
  const has = async (config: string) => {
    box.running.root.clear();
    box.running.load(config);
    await deployed.onDevice('box', 'sync-from');
  };
  const isRefused = async (config: string, change: Change, named: string) => {
    await has(config);
    const earlier = box.running.everything;
    t.match(await deployed.refusalOf(change), named);
    t.strictSame(box.running.everything, earlier);
  };
  return { ...deployed, box, has, isRefused };
}

await t.test('IOS XR', async (t) => {
  const { isRefused, has, commit, box } = await start(
    t,
    {
      switches: { box: { platform: 'ASR9K', ip: '10.0.0.9' } },
      hosts: { host9: ['box TenGigE0/0/0/1'] },
    },
    'ios-xr over SSH',
  );
  await isRefused(
    'interface nve1\n member vni 10110\n  host-reachability protocol bgp\nl2vpn\n bridge group G\n  bridge-domain WEB\n   member vni 10110',
    WITH_VNI,
    '"l2vpn / bridge group G / bridge-domain WEB" has "member vni 10110"',
  );
  await isRefused(`${VRF}\nrouter bgp 65000`, ROUTED, '"vrf red" would advertise its subnets');
  await isRefused(
    `${VRF}\ninterface BVI110\n vrf red\n ipv4 address 10.1.1.2 255.255.0.0`,
    ROUTED,
    '"interface BVI110 / ipv4 address 10.1.1.2 255.255.0.0" overlaps the 10.1.1.1/24',
  );
  await isRefused(
    `${PORT}\n bundle id 5 mode active`,
    onHost9(),
    'keeps it from having sub-interfaces',
  );
  await isRefused(
    `${PORT}.7 l2transport\n encapsulation dot1q 100-120`,
    onHost9({ 'vlan-id': 110 }),
    `"${PORT}.7 l2transport" would lose its frames with the tag 110`,
  );
  const addressed = `${PORT}\n ipv4 address 192.0.2.1 255.255.255.0`;
  await isRefused(addressed, onHost9({ tagging: 'optional' }), 'would lose its untagged frames');

  await has(`${addressed}\ninterface TenGigE0/0/0/10.7 l2transport\n encapsulation dot1q 110`);
  await commit(onHost9({ 'vlan-id': 110 }));
  t.match(box.show(), `${PORT}.110 l2transport`, 'but a tag is taken only on its own port');
});

await t.test('Nexus 7000', async (t) => {
  const group = {
    name: 'g',
    devices: { device: { name: 'box' } },
    'policy-parameters': { 'packet-replication': 'multicast' },
  };
  const { isRefused, has, commit, box } = await start(t, {
    switches: { box: { platform: 'N7K' } },
    hosts: { host9: ['box Ethernet3/1'] },
    policy: {
      'admin-domains': {
        'admin-domain': { name: 'a', 'l2-gateway-groups': { 'l2-gateway-group': group } },
      },
    },
  });
  const instance = (port: number, number: number, mapping: string) =>
    `encapsulation profile vni P${port}\n ${mapping}\ninterface Ethernet3/${port}\n service instance ${number} vni\n  encapsulation profile P${port} default\n`;
  const theirs = instance(1, 4, 'dot1q 2-3 vni 10109-10110');
  await isRefused(theirs, WITH_VNI, 'service instance 4 vni" carries the VNI 10110 with the tag 3');
  await isRefused(theirs, onHost9({ 'vlan-id': 2 }), 'carries the VNI 10109 with the tag 2');

  await has(`feature vni\nvni 10109\nvni 10110\n${theirs}${instance(2, 1, 'dot1q 5 vni 10110')}`);
  await commit(onHost9());
  t.match(
    box.show(),
    /dot1q 5 +vni 10000/,
    'allocation skips their tags and instances on that port',
  );
});
