% Writes the Octave files. Run it in this folder.
X = [1.5 -2 0; 0.25 1000 3; 0 4 -0.125; 8 0 6]';
Y = [1; 2; 1; 3];
save -v6 octave-v6.mat X Y
save -text octave-text.mat X
Y = {'café'; '007'; 'café'; 'b'};
save -v7 octave-v7.mat X Y
Y = {3, [2 4]; [], []; [1; 4], 2; 1, int32([2 3])};
save -v7 octave-lists.mat X Y
Y = Y(:, 1);
save -v6 octave-relevant.mat X Y
Ktrain = cat(3, X' * X, eye(4));
Ytrain = [1; 2; 1; 3];
[i, j, k] = ndgrid(0:3, 0:2, 0:1);
Ktest = 100 * i + 10 * j + k;
Ytest = [3; 2; 1];
save -v7 octave-kernels.mat Ktrain Ytrain Ktest Ytest
