/** The commands that several platforms have alike: settings of ports, and route maps. */
import type { PortSettings, PrefixRange, RoutePolicy } from '../../overlay/index.js';
import { lasting, ours, type Part } from '../commands/command.js';

/** A command whose new value overwrites the old one. */
export function setting(keyword: string, value: string | number | undefined): Part {
  return (
    value !== undefined && ours(`${keyword} ${value}`, [], { slot: keyword, undo: `no ${keyword}` })
  );
}

/** A port that was enabled stays so: nothing tells that it was down before. */
export function adminState({ isEnabled }: PortSettings): Part {
  if (isEnabled === undefined) return undefined;
  return isEnabled
    ? lasting('no shutdown', [], { slot: 'state' })
    : ours('shutdown', [], { slot: 'state' });
}

/** For `cannot`. `channelType` is what the names of port channels start with. */
export function wrongKindOfPort(
  { port, isChannel }: PortSettings,
  channelType: string,
): string | undefined {
  if (port.startsWith(channelType) === isChannel) return undefined;
  return `give ${port} the settings of ${isChannel ? 'a port channel' : 'a physical port'}. Use a device object of the other kind`;
}

/** `lengths` gives the end of a prefix list's line, which each system prints in its own way. */
export function routeMap(
  { name, version, rules }: RoutePolicy,
  lengths: (range: PrefixRange, longest: number) => string,
): Record<'prefixLists' | 'routeMaps', Part> {
  const [family, longest] = version === 4 ? ['ip', 32] : ['ipv6', 128];
  const entries = rules.map(
    ({ sequence, permits, range, localPreference, metric, communities = [] }) => {
      const list = `${name}-${sequence}`;
      const prefixes =
        range &&
        `${family} prefix-list ${list} seq 5 permit ${range.prefix}${lengths(range, longest)}`;
      const entry = ours(
        `route-map ${name} ${permits ? 'permit' : 'deny'} ${sequence}`,
        [
          range && `match ${family} address prefix-list ${list}`,
          localPreference !== undefined && `set local-preference ${localPreference}`,
          metric !== undefined && `set metric ${metric}`,
          communities.length > 0 &&
            `set community ${communities.toSorted(byValue).join(' ')} additive`,
        ],
        // An entry whose prefix list is missing would match every route.
        { basis: prefixes ?? '' },
      );
      return { prefixes, entry };
    },
  );
  return {
    prefixLists: entries.map(({ prefixes }) => prefixes),
    // The last entry keeps the map in being, whatever its rules become.
    routeMaps: [entries.map(({ entry }) => entry), `route-map ${name} deny 65535`],
  };
}

function byValue(a: string, b: string): number {
  return a.localeCompare(b, 'en', { numeric: true });
}
