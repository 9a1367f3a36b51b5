/** Attaches the scorer to your own Kafka Streams topology. */
@NullMarked
package io.leafcast.scorer.streams;

import org.jspecify.annotations.NullMarked;
