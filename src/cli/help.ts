// How `--help` presents each operation.

export const EXAMPLES: Partial<Record<string, string[]>> = {
  adapt: [
    'in.mesh --solution u.sol --vertices 10000 -o out.mesh',
    'in.mesh --metric metric.sol -o out.mesh',
    'wing.su2 --solution flow.dat --preset cfd -o out.su2',
  ],
  recover: ['in.mesh --solution u.sol -o derivatives.vtu'],
  metric: ['in.mesh --solution u.sol --vertices 10000 -o metric.vtu'],
  score: ['in.mesh --solution u.sol --measures l2Error,jacobianRatio'],
  flag: ['in.mesh --solution u.sol --tolerance 0.01 -o flags.vtu'],
  convert: ['in.mesh --solution u.sol -o out.vtu'],
  render: ['in.mesh --solution u.sol -o picture.svg'],
  transfer: ['in.mesh --solution u.sol --target new.mesh -o new.vtu'],
  triangulate: ['points.csv -o out.mesh'],
  inspect: ['in.mesh --solution u.sol'],
};

/** In the order in which they are shown. An option goes into the first that matches its name. */
const GROUPS: [heading: string, names: RegExp][] = [
  ['Common options:', /^(preset|field|metric|norm|vertices|tolerance|size|boundary|measures|color)$/],
  ['Sizes:', /Sizes?$|^(maxAspect|gradation)$/],
  ['Boundaries:', /^(boundary|hausdorff|frozen|feature|periodic|levelSet)/],
  ['Wall layers:', /layer|wall|^yPlus$/i],
  ['The error:', /error|tolerance|^(hessian|method|diffusion|conditioning|heightScale|noise|qualityFloor)$/i],
  ['The error:', /^(indicator|adjoint|elementOrder|velocity|lookAhead|axisymmetric)$/],
  ['Carrying fields:', /^(transfer|coupled|fillValue)$/],
  ['Other options:', /^/],
];

/** Fewer options than this are read more easily in one list. */
const LEAST_TO_GROUP = 10;

export function groupOptions(names: string[]): Map<string, string[]> {
  if (names.length < LEAST_TO_GROUP) return new Map([['Options:', names]]);
  const groups = new Map(GROUPS.map(([heading]): [string, string[]] => [heading, []]));
  for (const name of names) groups.get(GROUPS.find(([, pattern]) => pattern.test(name))![0])!.push(name);
  return groups;
}
