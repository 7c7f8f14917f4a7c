/** What the reading script prints on a Linux switch, from links as `ip -d -j address` has them. */
import { parseReading } from '../../src/devices/platforms/linux/reading.js';

export interface Shown {
  links?: object[];
  nft?: string;
  frr?: string;
}

export const link = (ifname: string, more: object = {}) => ({
  ...{ ifindex: 1, ifname, flags: ['UP'], mtu: 1500, addr_info: [] },
  ...more,
});

export const ofKind = (info_kind: string, info_data: object = {}, info_slave_data?: object) => ({
  linkinfo: { info_kind, info_data, info_slave_data },
});

/** A bridge `web` with the tunnel `web-vx` of the VNI 9001. */
export const WEB = [
  link('web', ofKind('bridge')),
  link('web-vx', {
    ...{ master: 'web', mtu: 8950 },
    ...ofKind(
      'vxlan',
      { id: 9001, local: '10.0.0.1', port: 4789, learning: false },
      { learning: false, neigh_suppress: true },
    ),
  }),
];

export function read({ links = [], nft = '', frr = '' }: Shown, names = new Map()) {
  const output = `\n#vtc 0 \n${JSON.stringify(links)}\n#vtc 4 \n${nft}\n#vtc frr \n${frr}\nend\n`;
  return parseReading(output, names).config;
}
