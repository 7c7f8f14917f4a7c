/** Changes to a fabric that carries traffic. */
import { inTenant, network } from '../../../testbed/intent.js';
import { deletePort, port } from '../intent.js';
import type { Lab } from '../lab.js';

export async function deletedPort(lab: Lab): Promise<void> {
  const red1 = lab.host('red1');
  await lab.commit(inTenant('red', deletePort(lab.host('red2'))));
  await lab.checkCutOff('a deleted port is dark when the commit returns', red1, '10.1.1.12');
  await lab.checkReaches('the other ports carry on', red1, '10.1.2.13');
}

export async function confirmedCommit(lab: Lab): Promise<void> {
  const [red1, red2, red3] = [lab.host('red1'), lab.host('red2'), lab.host('red3')];
  const before = await lab.netconf.transactionId();
  await lab.commit(inTenant('red', port(red2, 1) + deletePort(red3)), '<confirmed/>');
  await lab.checkReaches('a confirmed commit adds one port', red1, '10.1.1.12');
  await lab.checkCutOff('and removes another', red1, '10.1.2.13');
  await lab.netconf.call('<cancel-commit/>');
  await lab.checkReaches('aborting it brings the one back', red1, '10.1.2.13');
  await lab.checkCutOff('and takes the other away', red1, '10.1.1.12');
  lab.check('the transaction id is the old one', (await lab.netconf.transactionId()) === before);
  await lab.commit(inTenant('red', port(red2, 1)));
}

export async function unDeployedNetwork(lab: Lab): Promise<void> {
  const blue1 = lab.host('blue1');
  const onNetwork = (element: string): string => inTenant('blue', network(12, element));
  await lab.action('un-deploy', onNetwork);
  await lab.checkCutOff('an un-deployed network is dark', blue1, '10.1.2.23');
  await lab.action('re-deploy', onNetwork);
  await lab.checkReaches('re-deploy brings it back', blue1, '10.1.2.23');
}

export async function operatorsLink(lab: Lab): Promise<void> {
  const { leaf1, leaf2 } = lab;
  const [green1, green2] = [
    await lab.addHost('green1', leaf1, { addresses: [] }),
    await lab.addHost('green2', leaf2, { addresses: [] }),
  ];
  const vni = '<vts-allocated-vni>777</vts-allocated-vni>';
  await leaf2.sh('ip link add br777 type bridge');
  const refusal = await lab
    .commit(inTenant('green', network(21, vni) + port(green1, 21) + port(green2, 21)))
    .then(() => 'It was committed.', String);
  lab.check(
    "a bridge of the operator's fails the commit",
    /"leaf2" already has .*br777/.test(refusal),
    refusal,
  );
  await lab.checkSoon(
    'the other leaf is put back',
    async () => !(await leaf1.sh('ip link')).includes('777:'),
  );
  lab.check(
    "the operator's bridge is untouched",
    (await leaf2.sh('ip link')).includes('br777: <BROADCAST,MULTICAST>'),
  );
  await leaf2.sh('ip link del br777');

  const { port: routed } = green1;
  await leaf1.sh(`ip address add 2001:db8:7::1/64 dev ${routed} nodad`);
  const answer = await lab
    .commit(inTenant('green', network(21) + port(green1, 21)))
    .then(() => 'It was committed.', String);
  lab.check(
    'a routed port is refused, and keeps its address',
    answer.includes(`2001:db8:7::1/64 dev ${routed}`) &&
      (await leaf1.sh(`ip address show dev ${routed}`)).includes('2001:db8:7::1/64'),
    answer,
  );
}
