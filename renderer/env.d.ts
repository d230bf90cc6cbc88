declare module '*.vue' {
  const component: import('vue').DefineComponent;
  export default component;
}

interface Window {
  /** Only in Electron. */
  ferrite?: import('@main/host/api').Bridge;
}
