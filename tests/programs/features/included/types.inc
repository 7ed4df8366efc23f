type small = 0..limit;
