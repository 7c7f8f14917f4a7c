/** A tenant that its operator has built by hand becomes the controller's, under a running ping. */
import { idOf, inDevices, inOverlay, inTenant } from '../../../testbed/intent.js';
import type { Host } from '../host.js';
import { deletePort, networkId, port, portId, routedSubnet, router } from '../intent.js';
import type { Lab } from '../lab.js';
import { ASN, type Switch } from '../switch.js';

const ROUTER_VNI = 50001;

export async function takeover(lab: Lab): Promise<void> {
  const { spine, leaf1, leaf2 } = lab;
  const all = [spine, leaf1, leaf2];
  const setState = (state: string): Promise<void> =>
    lab.commit(
      inDevices(
        all
          .map(
            ({ name }) =>
              `<device><name>${name}</name><state><admin-state>${state}</admin-state></state></device>`,
          )
          .join(''),
      ),
    );
  const configurations = async (): Promise<string> =>
    (
      await Promise.all([leaf1, leaf2].map((each) => each.sh("vtysh -c 'show running-config'")))
    ).join();

  await setState('read-only');
  const web = await lab.addHost('old1', leaf1, { addresses: ['10.9.1.11/24'] });
  const db = await lab.addHost('old2', leaf2, { addresses: ['10.9.2.12/24'] });
  await buildByHand(lab, web, 1);
  await buildByHand(lab, db, 2);
  await frr(spine, sessions([leaf1, leaf2], spine, 'neighbor PEERS route-reflector-client'));
  await lab.checkReaches('a tenant that was built by hand routes', web, '10.9.2.12');
  const byHand = await configurations();
  for (const each of all) await lab.deviceAction('sync-from', each);

  const pidFile = `${lab.options.directory}/ping`;
  const ping = web.machine.attempt(`echo $$ >${pidFile}; exec ping -n -i0.02 10.9.2.12`);
  const request = (vni: number): string => `<vts-allocated-vni>${vni}</vts-allocated-vni>`;
  const network = (number: number): string =>
    `<networks><network><id>${networkId(30 + number)}</id>${request(9000 + number)}</network></networks>` +
    routedSubnet(30 + number, `10.9.${number}.1/24`, 30);
  const tenant = inTenant(
    'old',
    router(30, request(ROUTER_VNI)) + network(1) + network(2) + port(web, 31) + port(db, 32),
  );
  const areInSync = async (): Promise<boolean> =>
    (await Promise.all(all.map((each) => lab.syncStatus(each)))).every(
      (each) => each.value('state') === 'in-sync',
    );

  await setState('unlocked');
  await lab.commit(tenant, '<confirmed/>');
  await lab.netconf.call('<cancel-commit/>');
  await lab.checkSoon('an adoption that is cancelled ends in sync', areInSync);
  await lab.checkReaches('and leaves the tenant to its operator', web, '10.9.2.12');

  await setState('read-only');
  await lab.commit(tenant);
  const comparison = await lab.deviceAction('compare-config', leaf1);
  const diff = comparison.value('diff') ?? '';
  lab.check(
    'read-only, a leaf is compared, and nothing on it would be made or removed',
    comparison.value('result') === 'true' &&
      !comparison.value('info') &&
      !/^ *no | link (add|del) /m.test(diff),
    `${comparison.value('info') ?? ''}\n${diff}`,
  );

  await setState('unlocked');
  await lab.checkSoon('unlocked, the switches are taken over', areInSync);
  await lab.checkInSync('and are in sync');
  await web.machine.sh(`sleep 2; kill -INT $(cat ${pidFile})`);
  const replies = new Set(
    Array.from((await ping).output.matchAll(/icmp_seq=(\d+) ttl/g), ([, number]) => Number(number)),
  );
  const last = Math.max(...replies);
  lab.check(
    `none of ${last} pings was lost meanwhile`,
    last > 50 && replies.size === last,
    `${replies.size} came back`,
  );
  lab.check(
    "FRR's configuration on the leaves is as the operator wrote it",
    (await configurations()) === byHand,
  );

  const earlier = await readingOf(leaf1);
  await lab.commit(inOverlay('<tenants nc:operation="delete"/>'), '<confirmed/>');
  lab.check('a confirmed commit deletes the tenant', !(await leaf1.state()).includes('old-net'));
  await lab.netconf.call('<cancel-commit/>');
  await lab.checkSoon('its cancellation ends in sync', areInSync);
  const now = await readingOf(leaf1);
  const differing = [...earlier, ...now].filter(
    (each) => earlier.includes(each) !== now.includes(each),
  );
  lab.check('with all that the operator had set', differing.length === 0, differing.join('\n'));
  await lab.checkReaches('and the tenant routes again', web, '10.9.2.12');

  await lab.commit(withoutRules(web, 'merge'));
  await lab.checkCutOff('a security group binds to an adopted port', web, '10.9.2.12');
  await lab.commit(withoutRules(web, 'delete'));
  await lab.checkReaches('until it is taken off', web, '10.9.2.12');

  await lab.commit(inTenant('old', deletePort(web)));
  await lab.checkCutOff('an adopted port is ours to delete', web, '10.9.2.12');
  await lab.commit(inOverlay('<tenants nc:operation="delete"/>'));
  const left = await leaf2.state();
  lab.check(
    "and so is the tenant, but not the operator's session",
    !/old-|bgp \d+ vrf/.test(left) && left.includes('PEERS'),
    left,
  );
  for (const each of all) await frr(each, [`router bgp ${ASN}`, 'no neighbor PEERS peer-group']);
}

/** A security group that passes nothing, on the port of the first host. */
function withoutRules(host: Host, operation: string): string {
  const id = idOf('f', 30);
  const group = `<security-groups><security-group><id>${id}</id></security-group></security-groups>`;
  const member = `<ports><port><id>${portId(host)}</id>
    <fixed-ips><fixed-ip><ip-address>10.9.1.11</ip-address></fixed-ip></fixed-ips>
    <security-groups nc:operation="${operation}">${id}</security-groups></port></ports>`;
  return inTenant('old', member).replace('<topologies>', `${group}$&`);
}

/** FRR's lines, and a line for each link and address. Timers and the kernel's numbering are left out. */
async function readingOf(leaf: Switch): Promise<string[]> {
  const text = await leaf.sh(`vtysh -c 'show running-config'
    ip=ip; [ ! -e /run/netns/old-vrf ] || ip='ip -n old-vrf'
    $ip -d -o link; $ip -o address show scope global`);
  return text
    .replace(/^\d+: |@\w+|state \w+| +\w*(timer|port_no|port_id|netnsid|designated_\w+) +\S+/gm, '')
    .split('\n');
}

/** With names, a routing table and a peer group that the controller would not choose. */
async function buildByHand(
  { spine, options }: Lab,
  { leaf, port }: Host,
  number: number,
): Promise<void> {
  const hasNamespaces = options.platform === 'linux-netns';
  const ip = hasNamespaces ? 'ip -n old-vrf' : 'ip';
  const segment = (name: string, vni: number, mac: string): string => `
    ip link add ${name}-vx mtu 8950 type vxlan id ${vni} ttl 64 local ${leaf.loopback} dstport 4789 nolearning
    ${hasNamespaces ? `ip link set ${name}-vx netns old-vrf` : ''}
    ${ip} link add ${name} address ${mac} type bridge
    ${hasNamespaces ? '' : `ip link set ${name} master old-vrf`}
    ${ip} link set ${name}-vx master ${name}
    ${ip} link set ${name}-vx type bridge_slave learning off neigh_suppress on
    ${ip} link set ${name}-vx up; ${ip} link set ${name} up`;
  await leaf.sh(`
    ${hasNamespaces ? 'ip netns add old-vrf; ip netns exec old-vrf sysctl -qw net.ipv4.ip_forward=1' : 'ip link add old-vrf up type vrf table 77'}
    until vtysh -c 'show vrf' | grep -q 'old-vrf id'; do sleep 0.1; done
    ${segment('old-l3', ROUTER_VNI, `02:99:00:00:00:0${number}`)}
    ${segment('old-net', 9000 + number, '02:00:00:00:00:01')}
    ${ip} address add 10.9.${number}.1/24 dev old-net
    ${ip} address add 10.8.${number}.1/24 dev old-net
    ${ip} link set old-net alias "Bob's network"; ${ip} link set old-net type bridge ageing_time 900
    ${hasNamespaces ? `${ip} route add blackhole 10.6.0.0/16; ip link set ${port} netns old-vrf` : ''}
    ${ip} link set ${port} master old-net up`);
  await frr(leaf, [
    ...[
      'vrf old-vrf',
      `vni ${ROUTER_VNI}`,
      `ip route 10.7.${number}.0/24 10.9.${number}.9`,
      'exit-vrf',
    ],
    ...sessions([spine], leaf, 'advertise-all-vni'),
    ...[`router bgp ${ASN} vrf old-vrf`, `bgp router-id ${leaf.loopback}`],
    ...['address-family ipv4 unicast', 'redistribute connected', 'exit-address-family'],
    ...['address-family l2vpn evpn', 'advertise ipv4 unicast'],
  ]);
}

function sessions(peers: readonly Switch[], from: Switch, more: string): string[] {
  return [
    ...[`router bgp ${ASN}`, 'neighbor PEERS peer-group', `neighbor PEERS remote-as ${ASN}`],
    `neighbor PEERS update-source ${from.loopback}`,
    ...peers.map(({ loopback }) => `neighbor ${loopback} peer-group PEERS`),
    ...[
      'address-family l2vpn evpn',
      'neighbor PEERS activate',
      more,
      'exit-address-family',
      'exit',
    ],
  ];
}

function frr(device: Switch, lines: readonly string[]): Promise<string> {
  return device.sh(
    `vtysh ${['configure terminal', ...lines].map((line) => `-c '${line}'`).join(' ')}`,
  );
}
