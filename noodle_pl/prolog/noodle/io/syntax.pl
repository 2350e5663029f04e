:- module(noodle_syntax,
          [ op(1150, fx, parameter),
            op(1150, fx, domain),
            op(1150, fx, variable),
            op(1150, fx, derived),
            op(1150, fx, constraint),
            op(1150, fx, minimise),
            op(1150, fx, maximise),
            op(1150, fx, minimize),
            op(1150, fx, maximize),
            op(850, xfx, for),
            op(800, yfx, where),
            op(740, xfy, implies),
            op(730, yfx, or),
            op(720, yfx, and),
            op(710, fy, not),
            op(700, xfx, in),
            op(550, xfx, ..),
            op(100, yf, [])
          ]).

/** <module> The operators of NoodleDL

The last is a block operator: `cost[I, J]` reads as `[]([I, J], cost)`.
*/
