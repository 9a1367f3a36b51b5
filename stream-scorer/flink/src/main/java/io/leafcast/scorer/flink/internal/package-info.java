/** Starts the scoring job on an embedded or a remote Flink cluster. */
@NullMarked
package io.leafcast.scorer.flink.internal;

import org.jspecify.annotations.NullMarked;
