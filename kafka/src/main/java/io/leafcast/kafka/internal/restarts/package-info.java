/** Restarts a service after a transient failure. */
@NullMarked
package io.leafcast.kafka.internal.restarts;

import org.jspecify.annotations.NullMarked;
