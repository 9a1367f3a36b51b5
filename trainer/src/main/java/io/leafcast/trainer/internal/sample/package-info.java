/** Made-up data for the demo and for tests. */
@NullMarked
package io.leafcast.trainer.internal.sample;

import org.jspecify.annotations.NullMarked;
