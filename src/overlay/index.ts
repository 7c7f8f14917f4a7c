export { contains, firstHost, hostPrefix, sharesSubnet, versionOf } from './addresses.js';
export type { IdOrigin, OperatorIds } from './allocation/open-values.js';
export { DEFAULT_RANGES, type PoolKind } from './allocation/ranges.js';
export type { AllocationChange, OverlayState, PlanChange } from './overlay-state.js';
export { Overlay } from './overlay.js';
export type { Capabilities, Dialect, OwnCommand } from './plan/capabilities.js';
export * from './plan/item.js';
export * from './plan/items.js';
export { numbered } from './plan/item.js';
export * from './plan/service-items.js';
export { INSTANCE, settingsAt } from './services/device-objects.js';
export { serveOverlay } from './serve.js';
export { serveExplain, tenantObject } from './explain.js';
export { dependentsOf } from './dependents.js';
export { Facts } from './engine/index.js';
export { derivedConnid, type Link, SiteLinks } from './fabric/links.js';
export {
  below,
  derivedId,
  DEVICE,
  entriesAt,
  entriesOf as entriesIn,
  entryBelow,
  findKey,
  SITE,
  TENANT,
  TOPOLOGY,
} from './intent.js';
export { holdersIn, pairWarnings } from './pool-reports.js';
export { tagWarnings } from './reports/tag-changes.js';
export { describeNamed, withNames } from './names.js';
export { staticRequests } from './static-requests.js';
