/** The settings of a pipeline, which the model topic stores. */
@NullMarked
package io.leafcast.modeltopic.internal.settings;

import org.jspecify.annotations.NullMarked;
