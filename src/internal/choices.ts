import { BYTE_ORDERS, ROW_ORDERS } from '../options.js';
import { FITS } from '../transform/options.js';
import { filterNames } from '../transform/resize/filters.js';

/** The words that each of these options takes. */
export const CHOICES = { byteOrder: BYTE_ORDERS, rowOrder: ROW_ORDERS, fit: FITS, filter: filterNames() };
