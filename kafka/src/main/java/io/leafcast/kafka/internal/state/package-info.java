/** The folders in which a running service keeps its state. */
@NullMarked
package io.leafcast.kafka.internal.state;

import org.jspecify.annotations.NullMarked;
