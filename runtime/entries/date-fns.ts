// Imported for its effect: it will teach queries the functions of date-fns.
export {}
