import type { Point } from "../../base/geometry";

/** What several fingers can do on a touchpad. */
export type Gesture = "swipe" | "pinch" | "hold";

declare module "./input" {
  interface InputEventMap {
    gestureBegin: { gesture: Gesture; fingers: number };
    /**
     * `delta` is how far the fingers' centre has moved since the last event. For a pinch, `scale` is their distance
     * relative to that at the beginning, and `rotation` is in degrees clockwise since the last event.
     */
    gestureUpdate: { delta: Point; scale?: number; rotation?: number };
    gestureEnd: { cancelled?: boolean };
  }
}
