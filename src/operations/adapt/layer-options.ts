import { type Static, Type } from '@sinclair/typebox';
import type { LayerPlan } from '../../adapt/layers/peel.js';

export const LayerOptions = Type.Partial(
  Type.Object({
    keepLayers: Type.Boolean({
      default: false,
      description:
        'Keep quadrilaterals, prisms, pyramids and hexahedra as they are, and adapt the simplices round them.',
    }),
  }),
);
export type LayerOptions = Static<typeof LayerOptions>;

export const planLayers = ({ keepLayers }: LayerOptions): LayerPlan => ({ mode: keepLayers ? 'keep' : 'split' });
