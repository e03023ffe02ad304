// How much of a partition its programs may fix in real storage. No page is ever paged out, so only MAP reads this.

/** In bytes, below and above the 16 MB line. */
export interface PfixLimit {
  below?: number;
  above?: number;
}

/** What SETPFIX has set. A component of the Partition. */
export class PfixLimits {
  readonly PERM: PfixLimit = {};
  /** Until the end of the job. */
  TEMP: PfixLimit = {};

  bytes(side: keyof PfixLimit): number {
    return this.TEMP[side] ?? this.PERM[side] ?? 0;
  }
}
