// Time zones. The clock runs in local time, so a zone says only how far that is from GMT.
import type { System } from './system.js';

/** The minutes east of Greenwich of EAST/hh/mm or WEST/hh/mm. */
export function parseZone(text: string): number | undefined {
  const [, side, hours, minutes] = /^(EAST|WEST)\/([01]\d|2[0-3])\/([0-5]\d)$/.exec(text) ?? [];
  return side === undefined ? undefined : (side === 'EAST' ? 1 : -1) * (Number(hours) * 60 + Number(minutes));
}

/** A component of the Complex, like the clock. */
class ChosenZone {
  minutesEast: number | undefined;
}

/** In minutes east: the zone that was last set, or else that of the IPL procedure, or else GMT. */
export function zoneOf({ complex, parameters }: System): number {
  return complex.component(ChosenZone).minutesEast ?? parseZone(parameters.get('ZONE') ?? '') ?? 0;
}

/** Leaves the clock as it is. */
export function setZone({ complex }: System, minutesEast: number): void {
  complex.component(ChosenZone).minutesEast = minutesEast;
}
