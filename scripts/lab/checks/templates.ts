import { inOverlay, inTenant } from '../../../testbed/intent.js';
import { router } from '../intent.js';
import type { Lab } from '../lab.js';

export async function template(lab: Lab): Promise<void> {
  const red1 = lab.host('red1');
  const maps = (content: string, operation: string): string =>
    inTenant(
      'red',
      router(1, `<template-maps nc:operation="${operation}">${content}</template-maps>`),
    );
  await lab.commit(
    inOverlay(`<templates><l3-templates><l3-template><name>drop</name>
      <parameter><name>prefix</name><type>ip-prefix</type></parameter>
      <commands><platform>linux</platform><text>vrf {{ vrf }}\n ip route {{ prefix }} blackhole</text></commands>
    </l3-template></l3-templates></templates>`),
  );
  const value = '<parameter><name>prefix</name><value>10.1.2.13/32</value></parameter>';
  await lab.checkReaches('a host is routed before a template', red1, '10.1.2.13');
  await lab.commit(
    maps(`<template-map><template-name>drop</template-name>${value}</template-map>`, 'merge'),
  );
  await lab.checkSoonCutOff("a template's route takes effect", red1, '10.1.2.13');
  await lab.commit(maps('', 'delete'));
  await lab.checkReaches('detaching takes it back', red1, '10.1.2.13');
}

export async function deviceObject(lab: Lab): Promise<void> {
  const { leaf, port } = lab.host('red2');
  await leaf.sh(`ip link set ${port} alias "Bob's server (rack #3)"`);
  await lab.commit(
    inOverlay(`<device-objects><device-object><name>server</name>
        <ethernet><port-description>a red server</port-description><mtu>1600</mtu></ethernet></device-object></device-objects>
      <device-object-instances><device-object-instance><device-name>${leaf.name}</device-name>
        <port-name>${port}</port-name><device-object>server</device-object></device-object-instance></device-object-instances>`),
  );
  const shown = (): Promise<string> => leaf.sh(`ip -o link show dev ${port}`);
  lab.check('a device object sets a port', /mtu 1600.*alias a red server/.test(await shown()));
  await lab.commit(inOverlay('<device-object-instances nc:operation="delete"/>'));
  lab.check(
    'and leaves it as it was',
    /mtu 1500.*alias Bob's server \(rack #3\)$/m.test(await shown()),
  );
}
