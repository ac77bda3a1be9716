import { expect, test } from "bun:test";
import { staged } from "../support/stage";
import { refusedWith } from "./refusal";

test(
  "a content type takes effect with a commit, and so does its end",
  staged(async (stage, c) => {
    const surface = c.surface();
    const hint = c.wp_content_type_manager_v1.getSurfaceContentType(surface);
    const after = async (act) => {
      act();
      await c.sync();
      return stage.compositor.extensions.contentTypes().of(c.served(surface));
    };
    expect(await after(() => hint.setContentType(2))).toBe("none");
    expect(await after(() => surface.commit())).toBe("video");
    expect(await after(() => hint.destroy())).toBe("video");
    expect(await after(() => surface.commit())).toBe("none");
  }),
);

test(
  "a surface has one content type",
  refusedWith("wp_content_type_manager_v1.already_constructed", (c) => {
    const surface = c.surface();
    c.wp_content_type_manager_v1.getSurfaceContentType(surface);
    c.wp_content_type_manager_v1.getSurfaceContentType(surface);
  }),
);
