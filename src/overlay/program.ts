/** From intent to plans, in order. A new feature is a file of stages, and a line here. */
import { allocator } from './allocation/allocator.js';
import { readPools } from './allocation/pools.js';
import { Program, type Stage } from './engine/index.js';
import { applyPolicy, readGatewayGroups } from './fabric/gateway-groups.js';
import { connectLinks, readInventory } from './fabric/links.js';
import { keepDataPlanes, openSitePools, readSites } from './fabric/sites.js';
import { checkMentions, platforms, readSwitches } from './fabric/switches.js';
import {
  groupInterfaces,
  openVlanPools,
  readInterfaceGroups,
  readVlanSharing,
} from './fabric/scopes.js';
import { readWan } from './fabric/wan.js';
import { markPartialIntent } from './partial-intent.js';
import type { Capabilities } from './plan/capabilities.js';
import { nameSegments } from './plan/segments.js';
import { planTenants } from './plan/tenant-items.js';
import { planUnderlays, readReflectors } from './plan/underlay.js';
import { planDeviceObjects, readDeviceObjects } from './services/device-objects.js';
import { planPeerings, readPortExtensions } from './services/port-extensions.js';
import { readProfiles } from './services/profiles.js';
import { attachToRouters } from './services/router-services.js';
import { planFilters } from './services/security-groups.js';
import { attachTemplates, readTemplates } from './templates/attachments.js';
import { writeTemplates } from './templates/written-items.js';
import { landPorts } from './tenants/landing.js';
import { openNetworks, readNetworks } from './tenants/networks.js';
import { readOpenstack, translatePorts } from './tenants/openstack.js';
import { readStaticVlans } from './tenants/owners.js';
import { place } from './tenants/placement.js';
import { readPorts } from './tenants/ports.js';
import { readRouters } from './tenants/routers.js';
import { joinRouters } from './tenants/routing.js';
import { readSubnets } from './tenants/subnets.js';

export function overlayProgram(known: readonly Capabilities[]): Program {
  const listPlatforms: Stage<void> = {
    writes: [platforms],
    isConcerned: ({ oldRoot }) => !oldRoot,
    *run(update) {
      for (const each of known) update.draft(platforms).put(each.name, each);
      yield;
    },
  };
  return new Program(
    [
      markPartialIntent,
      // The fabric, as it is written.
      listPlatforms,
      readSites,
      keepDataPlanes,
      readPools,
      readSwitches,
      readVlanSharing,
      readInterfaceGroups,
      readInventory,
      readGatewayGroups,
      readWan,
      readReflectors,
      readProfiles,
      readTemplates,
      readDeviceObjects,
      readPortExtensions,
      // What follows from it.
      checkMentions,
      openSitePools,
      openVlanPools,
      groupInterfaces,
      connectLinks,
      applyPolicy,
      // The tenants, as they are written.
      readNetworks,
      readSubnets,
      readRouters,
      readStaticVlans,
      readPorts,
      readOpenstack,
      // What they need, and on which switches.
      openNetworks,
      translatePorts,
      joinRouters,
      attachToRouters,
      landPorts,
      place,
      allocator,
      // The plans.
      planUnderlays,
      nameSegments,
      planDeviceObjects,
      planTenants,
      planFilters,
      planPeerings,
      attachTemplates,
      writeTemplates,
    ].flat(),
  );
}
