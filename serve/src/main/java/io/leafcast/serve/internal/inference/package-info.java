/** The REST routes of the Open Inference Protocol. */
@NullMarked
package io.leafcast.serve.internal.inference;

import org.jspecify.annotations.NullMarked;
