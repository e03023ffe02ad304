// Dates and times. A time of day is a count of milliseconds in local time, without a zone.
import { zeroPadded } from './digits.js';

export const MINUTE_MILLIS = 60_000;
export const HOUR_MILLIS = 3_600_000;
export const DAY_MILLIS = 86_400_000;

/** A date as labels hold it. */
export interface JulianDate {
  readonly year: number;
  /** From 1. */
  readonly day: number;
}

/** The expiry date that never passes. */
export const NEVER_EXPIRES: JulianDate = { year: 1999, day: 366 };

export function julianDate(timeOfDay: number): JulianDate {
  const year = new Date(timeOfDay).getUTCFullYear();
  return { year, day: Math.floor((timeOfDay - Date.UTC(year, 0, 1)) / DAY_MILLIS) + 1 };
}

export function startOfDay(date: JulianDate): number {
  return Date.UTC(date.year, 0, date.day);
}

/** 99/365 and 99/366 both mean never. */
export function hasExpired(expires: JulianDate, timeOfDay: number): boolean {
  return !(expires.year === 1999 && expires.day >= 365) && startOfDay(expires) <= timeOfDay;
}

type DateForm = 'mm/dd/yyyy' | 'yy/mm/dd' | 'yyyy-mm-dd';

export function formatDate(timeOfDay: number, form: DateForm = 'mm/dd/yyyy'): string {
  const date = new Date(timeOfDay);
  const year = date.getUTCFullYear();
  const month = zeroPadded(date.getUTCMonth() + 1, 2);
  const day = zeroPadded(date.getUTCDate(), 2);
  if (form === 'yy/mm/dd') return `${zeroPadded(year % 100, 2)}/${month}/${day}`;
  return form === 'yyyy-mm-dd' ? `${year}-${month}-${day}` : `${month}/${day}/${year}`;
}

/** hh:mm:ss of a time of day, or of a duration under a day. */
export function formatTime(millis: number, separator = ':'): string {
  const seconds = Math.floor((millis % DAY_MILLIS) / 1000);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => zeroPadded(part, 2)).join(separator);
}

/** 2026-01-15T08:00:01.250 */
export function formatTimestamp(timeOfDay: number): string {
  return new Date(timeOfDay).toISOString().slice(0, -1);
}
