// The package offers its TypeScript source as its types, and that does not compile under NodeNext. Importing it through
// this file lets constrainautor.d.ts stand in for them.
export { default as Constrainautor } from '@kninnug/constrainautor';
