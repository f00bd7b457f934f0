export { AabbSearch as BoxTree } from './aabb-search.js';
