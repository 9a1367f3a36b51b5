/** The scorer as a Kafka Streams application of its own. */
@NullMarked
package io.leafcast.scorer.streams.internal;

import org.jspecify.annotations.NullMarked;
