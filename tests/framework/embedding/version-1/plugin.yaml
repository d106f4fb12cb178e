name: veteran
kind: method
interface: 1
summary: A method built for version 1 of the interface.
needs: [one-variable, gradients, hessians]
handles: [bounds]
