/** What a model is made of, its file, its kernel and the measures of its quality. */
@NullMarked
package io.leafcast.model.internal;

import org.jspecify.annotations.NullMarked;
