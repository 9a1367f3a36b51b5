package io.leafcast.modeltopic.internal;

import io.leafcast.model.internal.CompiledModel;
import org.jspecify.annotations.Nullable;

/**
 * What scores one event.
 *
 * @param release 0 where a fixed version overrides the releases
 * @param model null where the version was pruned
 * @param flags a mask of {@link Flag} bits
 */
public record Choice(int release, int version, @Nullable CompiledModel model, int flags) {}
