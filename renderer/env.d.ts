// Tells TypeScript about what the page gets from outside its own code: Vue's components, and Electron's bridge.
declare module '*.vue' {
  const component: import('vue').DefineComponent;
  export default component;
}

interface Window {
  /** The preload script sets this in Electron. A browser has none. */
  ferrite?: import('@main/host/api').Bridge;
}
