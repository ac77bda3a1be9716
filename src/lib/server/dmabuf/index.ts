// linux-dmabuf: buffers that belong to a device, such as a GPU or a camera. `LinuxDmabuf` checks what a client sends
// and waits for its fences; an importer decides which formats there are, and how to get at the pixels.

export {
  type Dmabuf,
  type DmabufFormat,
  type DmabufImporter,
  type DmabufPlane,
  type ImportedDmabuf,
  Modifier,
} from "./dmabuf";
export { LinuxDmabuf, type LinuxDmabufOptions } from "./linux-dmabuf";
export { mappingImporter } from "./mapping-importer";
