/** The scorer as a Flink job of its own, on an embedded cluster or a real one. */
@NullMarked
package io.leafcast.scorer.flink.internal;

import org.jspecify.annotations.NullMarked;
