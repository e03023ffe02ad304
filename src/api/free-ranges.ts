// The allocator of GETVIS, for a phase that gives out parts of its own storage. This is not published.
export { FreeRanges } from '../supervisor/free-ranges.js';
