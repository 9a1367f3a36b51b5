/** Attaches the scorer to your own Flink job. */
@NullMarked
package io.leafcast.scorer.flink;

import org.jspecify.annotations.NullMarked;
