export { type AabbTree as NestedBoxes, buildAabbTree as nestBoxes } from './aabb-tree.js';
