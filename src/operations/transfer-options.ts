// The options on carrying fields, which `transfer` and `adapt` share.
import { type Static, Type } from '@sinclair/typebox';
import type { CarryPlan } from '../adapt/carry.js';
import type { Input } from './operation.js';

const transferOption = Type.Union([Type.Literal('linear'), Type.Literal('quadratic'), Type.Literal('conservative')], {
  description:
    'How nodal fields are carried: linear; quadratic, bounded by the values nearby; or conservative, which keeps ' +
    'integrals. Cell fields are always carried conservatively. Default: linear.',
});

export const TransferOptions = Type.Partial(Type.Object({ transfer: transferOption }, { additionalProperties: false }));
export type TransferOptions = Static<typeof TransferOptions>;

export const planCarry = ({ optionFields = [] }: Input, { transfer = 'linear' }: TransferOptions): CarryPlan => ({
  method: transfer,
  omitted: optionFields,
});
