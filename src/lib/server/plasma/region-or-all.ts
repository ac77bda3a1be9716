import type { WlRegion } from "../../../../protocols/wayland";
import { Region } from "../../image/region";
import type { Resource } from "../core/resource";
import { regionOf } from "../surface/region";

/** The value of a region argument. KDE's programs ask for a whole surface with an empty region, others with none. */
export function regionOrAll(resource: Resource<WlRegion> | null): Region {
  const region = regionOf(resource);
  return !region || region.isEmpty ? Region.EVERYTHING : region;
}
