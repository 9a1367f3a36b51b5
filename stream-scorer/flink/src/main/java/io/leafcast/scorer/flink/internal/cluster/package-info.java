/** A Flink cluster inside this JVM, and its checkpoints. */
@NullMarked
package io.leafcast.scorer.flink.internal.cluster;

import org.jspecify.annotations.NullMarked;
