/** Load a model and score rows with it. */
@NullMarked
package io.leafcast.model;

import org.jspecify.annotations.NullMarked;
