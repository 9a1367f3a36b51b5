/** The scoring job's operators, and how they are connected. */
@NullMarked
package io.leafcast.scorer.flink.internal.pipeline;

import org.jspecify.annotations.NullMarked;
